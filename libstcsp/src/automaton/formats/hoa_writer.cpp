// A variable is written in binary as its distance from its least value, one proposition a bit, lowest bit first.
#include <bit>
#include <set>
#include <string>
#include <vector>

#include "automaton/formats/notation.hpp"
#include "automaton/names.hpp"

namespace stcsp::detail {
namespace {

// A Boolean variable keeps its name. A bit whose name, like `x.0`, is taken gets underscores until it is not.
void put_hoa_propositions(TextBuffer& text, std::span<const Variable> variables) {
  constexpr Range kBoolean{0, 1};
  std::size_t count = 0;
  std::set<std::string> taken;
  for (const Variable& variable : variables) {
    count += bits_for(variable.range);
    if (variable.range == kBoolean) taken.insert(variable.name);
  }
  text << "AP: " << count;
  for (const Variable& variable : variables) {
    for (unsigned bit = 0; bit < bits_for(variable.range); ++bit) {
      std::string name = variable.name;
      if (variable.range != kBoolean) {
        name.append(".").append(std::to_string(bit));
        while (!taken.insert(name).second) name += '_';
      }
      text << " \"" << backslashed(name) << '"';
    }
  }
  // HOA has no negative numbers, so the bounds are strings.
  text << "\nstcsp-variables:";
  for (const Variable& variable : variables) {
    text << " \"" << backslashed(variable.name) << "\" \"" << variable.range.min << "\" \"" << variable.range.max
         << '"';
  }
  text << '\n';
}

// The propositions that the strategy's own player sets.
void put_hoa_controllable(TextBuffer& text, std::span<const Variable> variables, const Game& game) {
  const Roles roles = assign_roles({variables.begin(), variables.end()}, game);
  std::vector<std::size_t> first{0};
  for (const Variable& variable : variables) first.push_back(first.back() + bits_for(variable.range));
  text << "controllable-AP:";
  for (const std::size_t variable : game.for_inputs ? roles.inputs : roles.outputs) {
    for (std::size_t proposition = first[variable]; proposition < first[variable + 1]; ++proposition) {
      text << ' ' << proposition;
    }
  }
  text << '\n';
}

void put_hoa_header(TextBuffer& text, const Outline& outline) {
  text << "HOA: v1\ntool: \"stcsp\"\nStates: " << outline.state_count << '\n';
  if (outline.state_count != 0) text << "Start: " << outline.initial << '\n';
  put_hoa_propositions(text, outline.variables);
  if (outline.strategy != nullptr) put_hoa_controllable(text, outline.variables, *outline.strategy);
  text << "acc-name: Buchi\nAcceptance: 1 Inf(0)\n"
       << "properties: trans-labels explicit-labels state-acc deterministic" << (outline.recurring ? "" : " weak")
       << "\n--BODY--\n";
}

// Writes a label as a conjunction, whose size is linear in the number of bits.
class HoaLabel {
 public:
  explicit HoaLabel(TextBuffer& text) : text_(text), start_(text.size()) {}

  void add(Range declared, Range range) {
    const std::uint64_t low = spread({declared.min, range.min});
    const std::uint64_t high = spread({declared.min, range.max});
    const auto differing = static_cast<unsigned>(std::bit_width(low ^ high));
    for (unsigned bit = bits_for(declared); bit-- > differing;) {
      conjoin();
      text_ << ((low >> bit & 1) != 0 ? "" : "!") << first_proposition_ + bit;
    }
    add_at_least(low, differing, "");
    add_at_least(~high, differing, "!");
    first_proposition_ += bits_for(declared);
  }

  void finish() {
    if (text_.size() == start_) text_ << 't';
  }

 private:
  void conjoin() {
    if (text_.size() != start_) text_ << '&';
  }

  // The low `bits` bits, each negated if `sign` says so, are at least those of `bound`.
  void add_at_least(std::uint64_t bound, unsigned bits, std::string_view sign) {
    const auto last = static_cast<unsigned>(std::countr_zero(bound));
    if (last >= bits) return;
    conjoin();
    for (unsigned bit = bits - 1; bit > last; --bit) {
      text_ << '(' << sign << first_proposition_ + bit << ((bound >> bit & 1) != 0 ? '&' : '|');
    }
    text_ << sign << first_proposition_ + last << std::string(bits - 1 - last, ')');
  }

  TextBuffer& text_;
  std::size_t start_;
  std::size_t first_proposition_ = 0;
};

void put_hoa_states(TextBuffer& text, const StateRun& run, Budget& budget) {
  Ticker ticker(budget);
  for (std::size_t state = 0; state < run.state_count(); ++state) {
    text << "State: " << run.first_number + state << (run.accepting[state] != 0 ? " {0}\n" : "\n");
    for (std::size_t edge = run.first_edge[state]; edge < run.first_edge[state + 1]; ++edge) {
      ticker.tick();
      HoaLabel label(text << '[');
      for (std::size_t variable = 0; variable < run.variables.size(); ++variable) {
        label.add(run.variables[variable].range, run.range(edge, variable));
      }
      label.finish();
      text << "] " << run.targets[edge] << '\n';
    }
  }
}

void put_hoa_footer(TextBuffer& text, const Outline& /*outline*/) { text << "--END--\n"; }

}  // namespace

Notation hoa_notation() { return {put_hoa_header, put_hoa_states, put_hoa_footer}; }

}  // namespace stcsp::detail
