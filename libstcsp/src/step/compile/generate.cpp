#include "step/compile/generate.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <memory>
#include <unordered_map>
#include <utility>

#include "normalise/terms/walk.hpp"
#include "normalise/terms/wrapping.hpp"
#include "step/compile/emitter.hpp"
#include "step/run/propagation_plan.hpp"

namespace stcsp::detail {
namespace {

constexpr Range kNarrowValues{-std::numeric_limits<std::int32_t>::max(), std::numeric_limits<std::int32_t>::max()};

Code code_of(Kind kind) {
  switch (kind) {
    case Kind::Multiply:
      return Code::Multiply;
    case Kind::Divide:
      return Code::Divide;
    case Kind::Modulo:
      return Code::Modulo;
    case Kind::Min:
      return Code::Min;
    case Kind::Max:
      return Code::Max;
    case Kind::And:
    case Kind::BitAnd:
      return Code::And;
    case Kind::Or:
    case Kind::BitOr:
      return Code::Or;
    case Kind::Eq:
      return Code::Eq;
    case Kind::Ne:
      return Code::Ne;
    case Kind::Le:
      return Code::Le;
    case Kind::Lt:
      return Code::Lt;
    case Kind::Descend:
      return Code::Descend;
    case Kind::Select:
      return Code::Select;
    case Kind::AllDifferent:
      return Code::AllDifferent;
    case Kind::Predicate:
      return Code::Predicate;
    default:
      return Code::Add;
  }
}

std::size_t words_of(std::span<const BitField> key) { return 1 + std::ranges::max(key, {}, &BitField::word).word; }

// In simple instructions, which run on several lanes at once.
std::uint64_t cost_of_a_lane(const PhaseCode& code, const Level& level) {
  constexpr std::uint64_t kBranching = 8;
  constexpr std::uint64_t kScalar = 8;
  std::uint64_t cost = kBranching;
  for (const LaneInstruction& step : level.code) {
    if (step.code == Code::AllDifferent || step.code == Code::Predicate) {
      cost += 4 * kScalar * code.lists[step.list].size();
    } else {
      const bool scalar = step.code == Code::Divide || step.code == Code::Modulo || step.code >= Code::Lookup;
      cost += scalar ? kScalar : 1;
    }
  }
  return cost;
}

void attach_network(Network network, std::span<const Term> order, PhaseCode& code) {
  code.network = std::make_unique<PhaseNetwork>();
  PhaseNetwork& attached = *code.network;
  // A node is mostly revised twice: from its operands, and from its users.
  attached.cost = cost_of_propagating(2 * network.size());
  for (Network::Id node = 0; node < network.nodes.size(); ++node) {
    if (network.nodes[node].kind == Kind::Register) attached.registers.push_back(node);
  }
  for (std::size_t place = 0; place < order.size(); ++place) {
    const bool read = attached.choices.emplace_back(network.find(order[place])) != Network::kAbsent;
    const auto cost_of_a_value = static_cast<double>(code.levels[place + 1].cost);
    attached.longest_scans.push_back(read ? scan_length(attached.cost, cost_of_a_value) : ~std::uint64_t{0});
  }
  attached.network = std::move(network);
}

class Generator {
 public:
  Generator(const Terms& terms, const PhaseChoices& analysis, Budget& budget)
      : terms_(terms),
        analysis_(analysis),
        last_(static_cast<std::uint32_t>(analysis.order.size())),
        budget_(budget),
        emitter_(last_ + 1, budget),
        results_(budget) {
    for (std::uint32_t place = 0; place < last_; ++place) chosen_at_[analysis.order[place]] = place + 1;
    if (!analysis.moves) return;
    moves_ = &*analysis.moves;
    for (const std::uint32_t index : moves_->read_back) read_back_.emplace(analysis.phase.next[index], index);
  }

  PhaseCode run(std::span<const BitField> key, const LabelLayout& label) {
    PhaseCode& code = emitter_.code;
    for (std::uint32_t level = 0; level < last_; ++level) {
      code.wide = code.wide || !covers(kNarrowValues, analysis_.choices[level].domain);
      code.levels[level].input = terms_.index(analysis_.order[level]);
      code.levels[level].choice =
          converted<Column>(analysis_.choices[level], [&](Term term) { return output(result_of(term), level); });
    }
    code.alive = output(result_of(analysis_.last_check), last_);
    if (last_ > 0) code.root = emitter_.kept(emitter_.ancestor(last_, 0));

    std::vector<Field> key_fields;
    for (std::size_t index = 0; index < key.size(); ++index) {
      if (key[index].mask == 0 || (moves_ != nullptr && moves_->sets_register[index])) continue;
      key_fields.push_back({key[index], result_of(analysis_.phase.next[index])});
    }
    if (moves_ != nullptr) add_moves(key);
    const std::vector<Field> label_fields = fields_of(label, copy_from_key(key, label));
    for (const auto* fields : {&std::as_const(key_fields), &label_fields}) {
      for (const Field& field : *fields) code.wide = code.wide || std::bit_width(field.bits.mask) > 32;
    }
    code.key = pack(key_fields);
    code.label = pack(label_fields);
    emitter_.finish();
    for (Level& level : code.levels) level.cost = cost_of_a_lane(code, level);
    if (analysis_.network) attach_network(*analysis_.network, analysis_.order, code);
    return std::move(code);
  }

 private:
  struct Field {
    BitField bits;
    Column value;
  };

  Column output(Column result, std::uint32_t level) { return emitter_.kept(emitter_.at_level(result, level)); }

  void add_moves(std::span<const BitField> key) {
    const auto before = static_cast<std::uint32_t>(moves_->place);
    const auto column_of = [&](Term term) { return output(result_of(term), before); };
    auto table = std::make_unique<MoveTable>(compile_moves(terms_, *moves_, key, words_of(key), column_of, budget_));
    table->level = before + 1;
    if (before > 0) table->root = emitter_.kept(emitter_.ancestor(before, 0));
    if (before + 1 < last_) table->lane = emitter_.kept(emitter_.ancestor(last_, before + 1));
    emitter_.code.moves = std::move(table);
  }

  // Where many variables are registers, laid out alike, their bits are copied in runs. Returns which variables.
  std::vector<bool> copy_from_key(std::span<const BitField> key, const LabelLayout& label) {
    constexpr std::size_t kFewestFieldsInARun = 4;
    std::vector<bool> copied(label.variables.size());
    std::vector<BitCopy> copies;
    std::size_t fields = 0;
    for (std::size_t variable = 0; variable < copied.size(); ++variable) {
      const auto& [to, high] = label.variables[variable];
      const Term value = analysis_.phase.inputs[variable];
      if (to.mask == 0 || high != to || terms_.kind(value) != Kind::Register) continue;
      const BitField& from = key[terms_.index(value)];
      if (from.base != to.base || from.mask > to.mask) continue;
      copied[variable] = true;
      ++fields;
      if (!copies.empty()) {
        BitCopy& run = copies.back();
        const auto width = static_cast<std::uint32_t>(std::bit_width(run.mask));
        if (run.from_word == from.word && run.to_word == to.word && run.from_shift + width == from.shift &&
            run.to_shift + width == to.shift) {
          run.mask |= from.mask << width;
          continue;
        }
      }
      copies.push_back({from.mask, from.word, from.shift, to.word, to.shift});
    }
    // Without moves the code loads most registers anyway, and short runs would cost more than packing those.
    if (moves_ == nullptr && fields < kFewestFieldsInARun * copies.size()) return std::vector<bool>(copied.size());
    emitter_.code.label_copies = std::move(copies);
    return copied;
  }

  std::vector<Field> fields_of(const LabelLayout& label, const std::vector<bool>& copied) {
    std::vector<Field> fields;
    for (std::size_t variable = 0; variable < label.variables.size(); ++variable) {
      const auto& [low_bits, high_bits] = label.variables[variable];
      if (low_bits.mask == 0 || copied[variable]) continue;
      const Term value = analysis_.phase.inputs[variable];
      const bool own = analysis_.phase.is_open(terms_, variable);
      const auto level = chosen_at_.find(value);
      Column low = 0;
      Column high = 0;
      if (own && level == chosen_at_.end()) {
        low = emitter_.constant(terms_.range(value).min);
        high = emitter_.constant(terms_.range(value).max);
      } else {
        low = high = result_of(value);
        if (own && !analysis_.choices[level->second - 1].always_single) high = emitter_.code.levels[level->second].high;
      }
      fields.push_back({low_bits, low});
      if (high_bits != low_bits) fields.push_back({high_bits, high});
    }
    std::ranges::sort(fields, {}, [](const Field& field) { return std::pair{field.bits.word, field.bits.shift}; });
    return fields;
  }

  // Fields are added up in runs that fit a lane. The sum may wrap on the way, and ends right.
  std::vector<Chunk> pack(std::span<const Field> fields) {
    const unsigned lane_bits = emitter_.code.wide ? 64 : 32;
    std::vector<Chunk> chunks;
    while (!fields.empty()) {
      const BitField first = fields[0].bits;
      const auto end = std::ranges::find_if(fields, [&](const Field& field) {
        return field.bits.word != first.word ||
               field.bits.shift + std::bit_width(field.bits.mask) > first.shift + lane_bits;
      });
      std::vector<Field> run(fields.begin(), end);
      fields = {end, fields.end()};
      std::ranges::stable_sort(run, {}, [&](const Field& field) { return emitter_.level_of(field.value); });
      std::uint64_t bases = 0;
      for (const Field& field : run)
        bases -= static_cast<std::uint64_t>(field.bits.base) << (field.bits.shift - first.shift);
      Column sum = emitter_.constant(static_cast<Value>(bases));
      for (const Field& field : run)
        sum = emitter_.emit(Code::ShiftAdd, {sum, field.value}, field.bits.shift - first.shift);
      chunks.push_back({output(sum, last_), first.word, first.shift});
    }
    return chunks;
  }

  Column result_of(Term root) {
    return results_.solve(root, [&](Term term) {
      if (!covers(kNarrowValues, terms_.range(term))) emitter_.code.wide = true;
      if (const auto moved = read_back_.find(term); moved != read_back_.end()) {
        // The operand only gives the instruction its level.
        return emitter_.emit(Code::Load, {emitter_.code.levels[moves_->place + 1].parent}, moved->second);
      }
      std::vector<Column> parts;
      for (const Term part : terms_.operands(term)) {
        const bool subtracted = terms_.kind(term) == Kind::Add && terms_.kind(part) == Kind::Negate;
        parts.push_back(results_.ask(subtracted ? terms_.operand(part, 0) : part));
      }
      if (results_.waiting()) return Column{};
      return translate(term, std::move(parts));
    });
  }

  Column translate(Term term, std::vector<Column> parts) {
    const Kind kind = terms_.kind(term);
    const std::uint32_t index = terms_.index(term);
    switch (kind) {
      case Kind::Constant:
        return emitter_.constant(terms_.value(term));
      case Kind::Input:
        return emitter_.code.levels[chosen_at_.at(term)].low;
      case Kind::Register:
        return emitter_.emit(Code::Load, {}, index);
      case Kind::Negate:
        return emitter_.emit(Code::Subtract, {emitter_.constant(0), parts[0]});
      case Kind::Abs:
        return emitter_.emit(Code::Abs, {parts[0]});
      case Kind::Lookup:
        return emitter_.emit(Code::Lookup, {parts[0]}, index);
      case Kind::If:
        return emitter_.emit(Code::If, {parts[0], parts[1], parts[2]});
      case Kind::BitRange:
        return emitter_.emit(Code::BitRange, {parts[0], parts[1], emitter_.constant(terms_.value(term))}, index);
      case Kind::Add:
      case Kind::And:
      case Kind::Or:
        return fold(term, parts);
      case Kind::Select:
      case Kind::AllDifferent:
      case Kind::Predicate:
        return emitter_.emit_list(code_of(kind), std::move(parts), index);
      default:
        return emitter_.emit(code_of(kind), {parts[0], parts[1]}, index);
    }
  }

  // The operands that are known first are combined first, while the lanes are still few.
  Column fold(Term term, std::span<const Column> parts) {
    const Kind kind = terms_.kind(term);
    std::vector<std::pair<Column, Code>> steps;
    for (std::size_t place = 0; place < parts.size(); ++place) {
      const bool subtracted = kind == Kind::Add && terms_.kind(terms_.operand(term, place)) == Kind::Negate;
      steps.emplace_back(parts[place], subtracted ? Code::Subtract : code_of(kind));
    }
    std::ranges::stable_sort(steps, {}, [&](const auto& step) {
      return std::pair{emitter_.level_of(step.first), step.second};
    });
    Column result = steps[0].first;
    if (steps[0].second == Code::Subtract) result = emitter_.emit(Code::Subtract, {emitter_.constant(0), result});
    for (const auto& [operand, code] : std::span(steps).subspan(1)) result = emitter_.emit(code, {result, operand});
    return result;
  }

  const Terms& terms_;
  const PhaseChoices& analysis_;
  std::uint32_t last_;
  Budget& budget_;
  Emitter emitter_;
  Recurrence<Term, Column> results_;
  std::unordered_map<Term, std::uint32_t> chosen_at_;
  const MoveSet* moves_ = nullptr;
  std::unordered_map<Term, std::uint32_t> read_back_;  // from a next value to its register
};

}  // namespace

PhaseCode generate_code(const Terms& terms, const PhaseChoices& analysis, std::span<const BitField> key,
                        const LabelLayout& label, Budget& budget) {
  return Generator(terms, analysis, budget).run(key, label);
}

}  // namespace stcsp::detail
