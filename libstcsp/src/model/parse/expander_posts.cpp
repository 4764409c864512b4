// The part of Expander that posts constraints and assertions.
#include <optional>
#include <string>

#include "model/parse/expander.hpp"
#include "model/parse/misreadings.hpp"
#include "model/regular.hpp"
#include "model/response_until.hpp"

namespace stcsp::detail {

void Expander::post(const Instruction& instruction) {
  using enum Constraint::Kind;
  constexpr Constraint::Kind kKindOfForm[] = {Always, Until, Recurring, Response, Response, Recurring};
  const auto form = static_cast<Form>(instruction.value);
  Constraint constraint{.kind = kKindOfForm[instruction.value],
                        .assumed = instruction.prefix == Prefix::Assume,
                        .line = instruction.argument,
                        .place = instruction.place};
  if (form == Form::Always) return post_pointwise(instruction, constraint);
  const auto pop_node = [&](bool needed) {
    const Folded term = pop_value();
    strays_.report(builder_->model(), term, needed);
    return builder_->node_of(term);
  };
  constraint.goal = pop_node(constraint.kind != Response);
  const std::optional<ExprId> meanwhile = form == Form::ResponseUntil ? std::optional(pop_node(false)) : std::nullopt;
  constraint.holds = pop_node(false);
  constraint.round = record_round();
  derived_.clear();
  if (instruction.prefix == Prefix::Assert) {
    builder_->add_assertion({constraint, meanwhile, form == Form::Lasting});
  } else if (meanwhile) {
    post_response_until(*builder_, constraint, *meanwhile);
  } else {
    builder_->post(constraint);
  }
}

void Expander::post_pointwise(const Instruction& instruction, Constraint constraint) {
  const bool of_arrays = instruction.op == Op::Eq && is_array(stack_.back());
  const Folded top = of_arrays ? pop() : pop_value();
  const bool asserted = instruction.prefix == Prefix::Assert;
  bool continues = false;
  for (const Folded& holds : of_arrays ? elements_of(as_part(top)) : std::span(&top, 1)) {
    if (!asserted && holds.is_constant() && holds.value != 0) continue;
    strays_.report(builder_->model(), holds, true);
    constraint.holds = builder_->node_of(holds);
    if (instruction.op == Op::First) warn_if_first_is_too_short(constraint.holds, instruction.place);
    constraint.round = record_round();
    if (asserted) {
      builder_->add_assertion({constraint});
    } else {
      warn_if_finer(holds, instruction);
      decimals_.post(constraint, holds, std::exchange(continues, true));
    }
  }
  if (!derived_.empty()) derived_.clear();
}

void Expander::post_automaton(const Instruction& instruction) {
  const std::size_t count = pop_mark();
  const std::span<const Folded> streams = std::span(stack_).last(count);
  for (const Folded& stream : streams) {
    require_single_value(stream);
    strays_.report(builder_->model(), stream, true);
  }
  const Automaton& automaton = automata_[instruction.value];
  post_regular(*builder_, automaton, decimals_.fitted(streams, automaton.variables()),
               {.assumed = instruction.prefix == Prefix::Assume,
                .line = instruction.argument,
                .place = instruction.place,
                .round = record_round()},
               *budget_);
  stack_.resize(stack_.size() - count);
}

void Expander::warn_if_first_is_too_short(ExprId holds, Place place) {
  std::size_t work = 0;
  const bool misleads = mixes_start_with_all_times(builder_->model(), holds, work);
  spend(work);
  if (!misleads) return;
  warn_once(
      place,
      "'first' takes only the operand next to it, so what follows 'and' holds at every time; for time 0 alone write "
      "'first (... and ...)', and else write two constraints");
}

void Expander::warn_if_finer(const Folded& holds, const Instruction& instruction) {
  const Decimals::FinerEquation* equation = decimals_.finer_equation(holds);
  if (equation == nullptr) return;
  std::string value = "...";
  Place place = instruction.place;
  if (instruction.op == Op::Eq && equation->target_is_left) {
    // The instruction before has the place of the `==`, and the statement ends with its `;`.
    const std::uint32_t start = (&instruction)[-1].place.end();
    place = {start, instruction.place.end() - 1 - start};
    const std::string_view text = builder_->model().sources.at(place);
    const auto blanks = static_cast<std::uint32_t>(text.find_first_not_of(" \t\n"));
    place = {start + blanks, place.length - blanks};
    if (text.find('\n', blanks) == std::string_view::npos) value = excerpt(text.substr(blanks), 100);
  }
  warn_once(place, decimals_.warning(*equation, value));
}

std::uint32_t Expander::record_round() {
  std::size_t recorded = loops_.size();
  while (recorded > 0 && loops_[recorded - 1].round == 0) --recorded;
  std::uint32_t round = recorded == 0 ? 0 : loops_[recorded - 1].round;
  std::vector<LoopRound>& rounds = builder_->model().rounds;
  for (OpenLoop& loop : std::span(loops_).subspan(recorded)) {
    rounds.push_back({loop.start->place, slots_[loop.start->argument].value, round});
    round = loop.round = static_cast<std::uint32_t>(rounds.size());
  }
  return round;
}

}  // namespace stcsp::detail
