// Reads the HOA output back by the format's grammar, and evaluates its labels on every valuation.
#include <bit>
#include <sstream>

#include "harness/automaton_checks.hpp"

namespace stcsp::testing {
namespace {

// label ::= t | f | INT | !label | (label) | label & label | label "|" label, with ! before & before |.
class LabelValue {
 public:
  LabelValue(std::string text, std::vector<bool> valuation)
      : text_(std::move(text)), valuation_(std::move(valuation)) {}

  bool get() {
    const bool value = disjunction();
    EXPECT_EQ(at_, text_.size()) << text_;
    return value;
  }

 private:
  bool take(char mark) { return text_[at_] == mark && ++at_ != 0; }
  bool disjunction() {
    bool value = conjunction();
    while (take('|')) value = conjunction() || value;
    return value;
  }
  bool conjunction() {
    bool value = atom();
    while (take('&')) value = atom() && value;
    return value;
  }
  bool atom() {
    if (take('t')) return true;
    if (take('!')) return !atom();
    if (take('(')) {
      const bool value = disjunction();
      EXPECT_TRUE(take(')')) << text_;
      return value;
    }
    std::size_t digits = 0;
    const std::size_t proposition = std::stoul(text_.substr(at_), &digits);
    at_ += digits;
    return valuation_.at(proposition);
  }

  std::string text_;
  std::vector<bool> valuation_;
  std::size_t at_ = 0;
};

// The documented encoding. The values may lie above the declared ranges.
std::vector<bool> valuation_of(const std::vector<Variable>& variables, const Letter& letter) {
  std::vector<bool> bits;
  for (std::size_t at = 0; at < letter.size(); ++at) {
    const auto least = static_cast<std::uint64_t>(variables[at].range.min);
    const auto width = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(variables[at].range.max) - least));
    for (int bit = 0; bit < width; ++bit) bits.push_back(((letter[at] - least) >> bit & 1) != 0);
  }
  return bits;
}

void expect_hoa_reads_like(const Automaton& automaton, const std::vector<Letter>& letters) {
  const std::string text = text_of(automaton, Format::Hoa);
  EXPECT_THAT(text, HasSubstr("\nStates: " + std::to_string(automaton.state_count()) + "\n"));
  EXPECT_THAT(text, HasSubstr("\nAP: " + std::to_string(valuation_of(automaton.variables(), letters[0]).size())));
  std::istringstream body(text.substr(text.find("--BODY--\n") + 9));
  std::string line;
  std::getline(body, line);
  for (StateId state = 0; state < automaton.state_count(); ++state) {
    ASSERT_EQ(line, "State: " + std::to_string(state) + (automaton.accepting(state) ? " {0}" : ""));
    std::vector<std::optional<StateId>> targets(letters.size());
    while (std::getline(body, line) && line.starts_with('[')) {
      const std::size_t end = line.find("] ");
      for (std::size_t at = 0; at < letters.size(); ++at) {
        if (!LabelValue(line.substr(1, end - 1), valuation_of(automaton.variables(), letters[at])).get()) continue;
        EXPECT_FALSE(std::exchange(targets[at], std::stoul(line.substr(end + 2))));
      }
    }
    for (std::size_t at = 0; at < letters.size(); ++at) EXPECT_EQ(targets[at], automaton.after(state, letters[at]));
  }
  EXPECT_EQ(line, "--END--");
}

TEST(Hoa, HasTheHeadersOfVersion1) {
  EXPECT_EQ(text_of(wait_for_nine(), Format::Hoa), R"hoa(HOA: v1
tool: "stcsp"
States: 2
Start: 0
AP: 5 "x.0" "x.1" "x.2" "x.3" "y"
stcsp-variables: "x" "0" "9" "y" "0" "1"
acc-name: Buchi
Acceptance: 1 Inf(0)
properties: trans-labels explicit-labels state-acc deterministic weak
--BODY--
State: 0
[(!3|(!2&(!1&!0)))&!4] 0
[3&!2&!1&0&!4] 1
State: 1 {0}
[(!3|(!2&!1))] 1
--END--
)hoa");
  EXPECT_THAT(text_of(Automaton(), Format::Hoa), HasSubstr("States: 0\nAP: 0\n"));
}

TEST(Hoa, LabelsHoldForJustTheirLetters) {
  for_seeds(100, [](Random& random) {
    const Table table = random_table(random, random_variables(random));
    std::vector<Variable> padded = table.variables;
    for (auto& [name, range] : padded) {
      range.max = range.min + static_cast<Value>(std::bit_ceil<std::uint64_t>(range.max - range.min + 1)) - 1;
    }
    expect_hoa_reads_like(to_automaton(random, table), Table(padded).letters);
  });
}

TEST(Hoa, SpellsRangesOf64Bits) {
  for_seeds(100, [](Random& random) {
    const Value one = static_cast<Value>(random.bits()) >> (1 + random.below(63));
    const Value other = static_cast<Value>(random.bits()) >> (1 + random.below(63));
    const Range range{std::min(one, other), std::max(one, other)};
    std::vector<Letter> letters{{INT64_MIN}, {INT64_MAX}, {random.between(range.min, range.max)}};
    for (const Value step : {-1, 0, 1}) letters.insert(letters.end(), {{one + step}, {other + step}});
    expect_hoa_reads_like(automaton_of({{"x", kAllValues}}, {{true, {{0, {range}}}}}), letters);
  });
}

}  // namespace
}  // namespace stcsp::testing
