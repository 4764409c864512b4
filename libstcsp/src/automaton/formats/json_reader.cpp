// Keys may come in any order, and unknown ones are skipped, so a file survives other programs and later releases.
#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <utility>

#include "automaton/builder.hpp"
#include "automaton/formats/json_cursor.hpp"
#include "automaton/formats/readers.hpp"
#include "automaton/validation.hpp"
#include "io/text/source.hpp"

namespace stcsp::detail {
namespace {

class JsonReader {
 public:
  JsonReader(ByteStream& bytes, Budget& budget) : bytes_(bytes), json_(bytes), budget_(budget), ticker_(budget) {}

  AutomatonData read() {
    AutomatonData automaton = read_document();
    check_initial();
    if (const std::optional<BrokenPromise> broken = find_broken_promise(automaton, budget_)) {
      bytes_.fail(state_positions_[broken->state], "state " + std::to_string(broken->state) + " " + broken->cause);
    }
    return automaton;
  }

  JsonHead read_head() {
    AutomatonData automaton = read_document();
    if (!state_positions_.empty()) bytes_.fail(state_positions_.front(), "the list of states must be empty here");
    return {std::move(automaton), initial_};
  }

 private:
  AutomatonData read_document() {
    const TextPosition start = json_.position();
    constexpr std::array kKeys{"format", "version", "variables", "initial", "states", "strategy", "assumptions"};
    members(kKeys, kKeys.size() - 2, [&](std::size_t key) {
      constexpr std::array kReaders{
          &JsonReader::read_format, &JsonReader::read_version,  &JsonReader::read_variables,  &JsonReader::read_initial,
          &JsonReader::read_states, &JsonReader::read_strategy, &JsonReader::read_assumptions};
      (this->*kReaders[key])();
    });
    json_.expect_end();
    check_strategy(start);
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): "variables" is a required key
    AutomatonData automaton = std::move(*builder_).finish(static_cast<StateId>(initial_.value_or(0)));
    automaton.strategy = std::move(strategy_);
    automaton.recurring = recurring_;
    automaton.assumptions = assumptions_;
    return automaton;
  }

  // An edge that came before the variables, which say how to pack it.
  struct WaitingEdge {
    StateId target = 0;
    TextPosition position;
    std::size_t end = 0;  // in `waiting_ranges_`
  };
  struct WaitingState {
    bool accepting = false;
    std::size_t end = 0;  // in `waiting_edges_`
  };

  // Reads an object, of whose `keys` the first `required` must be there. `read_value` gets a place among them.
  template <std::size_t kCount, class ReadValue>
  void members(const std::array<const char*, kCount>& keys, std::size_t required, ReadValue read_value) {
    const TextPosition start = json_.position();
    std::array<bool, kCount> seen{};
    json_.object([&](const std::string& name) {
      const auto key = static_cast<std::size_t>(std::find(keys.begin(), keys.end(), name) - keys.begin());
      if (key == kCount) return json_.skip_value();
      if (std::exchange(seen[key], true)) bytes_.fail(json_.position(), "the key \"" + name + "\" comes twice");
      read_value(key);
    });
    for (std::size_t key = 0; key < required; ++key) {
      if (!seen[key]) bytes_.fail(start, "this object lacks the key \"" + std::string(keys[key]) + "\"");
    }
  }

  void read_format() {
    const TextPosition start = json_.position();
    if (json_.string() != "stcsp-automaton") bytes_.fail(start, "the format is not \"stcsp-automaton\"");
  }

  void read_version() {
    const TextPosition start = json_.position();
    const Value version = json_.integer();
    if (version != 1 && version != 2) {
      bytes_.fail(start, "this release reads versions 1 and 2 of the format, not " + std::to_string(version));
    }
    recurring_ = version == 2;
  }

  void read_assumptions() { assumptions_ = json_.boolean(); }

  void read_variables() {
    json_.array([&] {
      const TextPosition start = json_.position();
      Variable variable;
      members(std::array{"name", "min", "max", "names", "places"}, 3, [&](std::size_t key) {
        if (key == 0) {
          variable.name = json_.string();
        } else if (key == 3) {
          json_.array([&] { push_within(variable.names, std::string(json_.string()), budget_); });
        } else if (key == 4) {
          constexpr std::uint64_t kTooManyPlaces = 19;
          variable.places =
              static_cast<unsigned>(std::min(static_cast<std::uint64_t>(json_.integer()), kTooManyPlaces));
        } else {
          (key == 1 ? variable.range.min : variable.range.max) = json_.integer();
        }
      });
      if (const auto fault = fault_of_variable(variable, names_)) bytes_.fail(start, *fault);
      push_within(variables_, std::move(variable), budget_);
    });
    add_waiting_states(builder_.emplace(variables_, budget_));
  }

  void read_initial() {
    initial_position_ = json_.position();
    if (!json_.accept_null()) initial_ = json_.integer();
  }

  void read_strategy() {
    if (json_.accept_null()) return;
    Game game;
    members(std::array{"inputs", "simultaneous", "for", "permissive"}, 2, [&](std::size_t key) {
      if (key == 0) {
        json_.array([&] { game.inputs.push_back(json_.string()); });
      } else if (key == 1) {
        game.simultaneous = json_.boolean();
      } else if (key == 3) {
        game.permissive = json_.boolean();
      } else {
        const TextPosition start = json_.position();
        if (json_.string() != "inputs") bytes_.fail(start, "the key \"for\" can only be \"inputs\"");
        game.for_inputs = true;
      }
    });
    strategy_ = std::move(game);
  }

  void read_states() {
    json_.array([&] {
      push_within(state_positions_, json_.position(), budget_);
      bool accepting = false;
      members(std::array{"accepting", "edges"}, 2, [&](std::size_t key) {
        if (key == 0) {
          accepting = json_.boolean();
        } else {
          json_.array([&] { read_edge(); });
        }
      });
      if (builder_) return builder_->end_state(accepting);
      waiting_states_.push_back({accepting, waiting_edges_.size()});
    });
  }

  void read_edge() {
    const TextPosition start = json_.position();
    Value target = 0;
    box_.clear();
    members(std::array{"to", "values"}, 2, [&](std::size_t key) {
      if (key == 0) {
        target = json_.integer();
      } else {
        json_.array([&] { box_.push_back(read_range()); });
      }
    });
    if (target < 0 || target >= kNoState) bytes_.fail(start, "there is no state " + std::to_string(target));
    if (builder_) return add_edge(*builder_, static_cast<StateId>(target), box_, start);
    append_within(waiting_ranges_, box_, budget_);
    push_within(waiting_edges_, {static_cast<StateId>(target), start, waiting_ranges_.size()}, budget_);
  }

  Range read_range() {
    const bool is_pair = json_.accept('[');
    const Value least = json_.integer();
    if (!is_pair) return {least, least};
    json_.expect(',', "',' and the end of the range");
    const Value greatest = json_.integer();
    json_.expect(']', "']' after the two ends of a range");
    return {least, greatest};
  }

  void add_edge(AutomatonCollector& builder, StateId target, std::span<const Range> box, TextPosition start) {
    if (const auto fault = fault_of_box(box, variables_)) bytes_.fail(start, "this edge " + *fault);
    builder.add_edge(target, box);
  }

  void add_waiting_states(AutomatonCollector& builder) {
    const std::vector<Range> ranges = std::move(waiting_ranges_);
    const std::vector<WaitingEdge> edges = std::move(waiting_edges_);
    std::size_t edge = 0;
    for (const WaitingState& state : std::exchange(waiting_states_, {})) {
      for (; edge < state.end; ++edge) {
        ticker_.tick();
        const std::size_t begin = edge == 0 ? 0 : edges[edge - 1].end;
        add_edge(builder, edges[edge].target, std::span(ranges).subspan(begin, edges[edge].end - begin),
                 edges[edge].position);
      }
      builder.end_state(state.accepting);
    }
  }

  void check_initial() const {
    const std::size_t states = state_positions_.size();
    if (!initial_ && states != 0) bytes_.fail(initial_position_, "there are states, so one must be initial");
    if (initial_ && static_cast<std::uint64_t>(*initial_) >= states) {
      bytes_.fail(initial_position_, "there is no state " + std::to_string(*initial_));
    }
  }

  void check_strategy(TextPosition start) const {
    if (!strategy_) return;
    for (const std::string& input : strategy_->inputs) {
      if (!names_.contains(input)) bytes_.fail(start, "the strategy's input " + in_quotes(input) + " is no variable");
    }
  }

  ByteStream& bytes_;
  JsonCursor json_;
  Budget& budget_;
  Ticker ticker_;
  std::vector<Variable> variables_;
  std::set<std::string> names_;
  std::optional<Value> initial_;
  TextPosition initial_position_;
  std::optional<Game> strategy_;
  bool recurring_ = false;
  bool assumptions_ = false;
  std::optional<AutomatonCollector> builder_;
  std::vector<TextPosition> state_positions_;
  std::vector<Range> box_;
  std::vector<Range> waiting_ranges_;
  std::vector<WaitingEdge> waiting_edges_;
  std::vector<WaitingState> waiting_states_;
};

}  // namespace

AutomatonData read_json(ByteSupply supply, const std::string& name, Budget& budget) {
  ByteStream bytes(std::move(supply), name, budget);
  return JsonReader(bytes, budget).read();
}

JsonHead read_json_head(std::string_view text, const std::string& name, Budget& budget) {
  const auto supply = [&text](char* block, std::size_t size) {
    const std::size_t count = text.copy(block, size);
    text.remove_prefix(count);
    return count;
  };
  ByteStream bytes(supply, name, budget);
  return JsonReader(bytes, budget).read_head();
}

}  // namespace stcsp::detail
