#include "automaton/formats/state_picture.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "automaton/state_run.hpp"
#include "io/text/text_buffer.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kMostPictureArrows = 48;
constexpr std::size_t kMostArrowsOfAState = 8;
constexpr std::size_t kMostLettersOfAnArrow = 3;
constexpr std::size_t kPictureLineLength = 22;
constexpr std::size_t kMostLinesOfALetter = 5;

class StatePainter {
 public:
  StatePainter(const AutomatonData& automaton, std::span<const std::size_t> shown, Budget& budget)
      : automaton_(automaton), source_(source_of(automaton)), shown_(shown), budget_(budget) {}

  StatePicture paint(std::size_t most_states, bool left_to_right) {
    text_ << "digraph solutions {\n  rankdir=" << (left_to_right ? "LR" : "TB")
          << ";\n  fontname=Helvetica; ranksep=0.3; nodesep=0.35;\n"
          << "  node [shape=box, style=rounded, fontname=Helvetica, fontsize=13, height=0.35, width=0.4];\n"
          << "  edge [fontname=Helvetica, fontsize=12, color=gray45, fontcolor=navy];\n";
    if (automaton_.state_count() == 0) {
      text_ << "  empty [shape=plaintext, label=\"no solution\"];\n";
    } else {
      choose_states(most_states);
      text_ << "  start [shape=point, width=0.08];\n  start -> " << order_[0] << ";\n";
      for (const StateId state : order_) put_state(state);
    }
    if (order_.size() < automaton_.state_count()) {
      text_ << "  labelloc=t; label=\"The first " << order_.size() << " of " << automaton_.state_count()
            << " states\";\n";
    }
    return {std::string((text_ << "}\n").view()), order_.size()};
  }

 private:
  // Breadth first, while the arrows among them stay few.
  void choose_states(std::size_t most_states) {
    order_ = {automaton_.initial};
    Ticker ticker(budget_);
    std::size_t arrows = 0;
    for (std::size_t place = 0; place < order_.size(); ++place) {
      std::vector<StateId> targets;
      const StateId state = order_[place];
      for (std::uint64_t edge = automaton_.first_edge[state];
           edge < automaton_.first_edge[state + 1] && targets.size() < kMostArrowsOfAState; ++edge) {
        ticker.tick();
        const StateId target = automaton_.targets[edge];
        const bool fits = order_.size() < most_states && arrows + 2 * (order_.size() - place) < kMostPictureArrows;
        if (!is_drawn(target) && fits) order_.push_back(target);
        if (is_drawn(target) && std::ranges::find(targets, target) == targets.end()) targets.push_back(target);
      }
      arrows += targets.size();
    }
  }

  [[nodiscard]] bool is_drawn(std::uint64_t state) const { return std::ranges::find(order_, state) != order_.end(); }

  void put_state(StateId state) {
    source_.load(state, state + 1, run_, budget_);
    Ticker ticker(budget_);
    std::vector<std::size_t> fixed;
    std::vector<std::size_t> others;
    for (const std::size_t variable : shown_) {
      bool same = !run_.targets.empty() && run_.range(0, variable).min == run_.range(0, variable).max;
      for (std::size_t edge = 1; same && edge < run_.targets.size(); ++edge, ticker.tick())
        same = run_.range(edge, variable) == run_.range(0, variable);
      (same ? fixed : others).push_back(variable);
    }
    std::map<std::uint64_t, std::vector<std::string>> arrows;
    std::map<std::uint64_t, std::size_t> unlisted;
    std::size_t undrawn = 0;
    for (std::size_t edge = 0; edge < run_.targets.size(); ++edge, ticker.tick()) {
      const std::uint64_t target = run_.targets[edge];
      if (!is_drawn(target) || (!arrows.contains(target) && arrows.size() == kMostArrowsOfAState)) {
        ++undrawn;
      } else if (std::vector<std::string>& letters = arrows[target]; letters.size() == kMostLettersOfAnArrow) {
        ++unlisted[target];
      } else if (std::string letter = letter_text(edge, others); std::ranges::find(letters, letter) == letters.end()) {
        letters.push_back(std::move(letter));
      }
    }
    text_ << "  " << state << " [label=\"" << state;
    if (const std::string values = letter_text(0, fixed); !values.empty()) text_ << "\\n" << values;
    if (undrawn != 0) text_ << "\\n(" << undrawn << (undrawn == 1 ? " more edge)" : " more edges)");
    text_ << (automaton_.accepting[state] != 0 ? "\", peripheries=2];\n" : "\"];\n");
    for (const auto& [target, letters] : arrows) {
      text_ << "  " << state << " -> " << target << " [label=\" ";
      for (const std::string& letter : letters) {
        text_ << (&letter == letters.data() ? "" : " \\n or ") << (letter.empty() && !others.empty() ? "any" : letter);
      }
      if (unlisted.contains(target)) text_ << " \\n or " << unlisted[target] << " more";
      text_ << " \"];\n";
    }
  }

  // Like `x=1 y=0..3 peg=[0 2 *]`. A variable that may take any of its values is left out, or is `*` in an array.
  [[nodiscard]] std::vector<std::string> words_of(std::size_t edge, std::span<const std::size_t> places) const {
    const auto array_of = [&](std::size_t place) {
      const std::string_view name = run_.variables[place].name;
      return name.ends_with(']') ? name.substr(0, name.rfind('[')) : std::string_view();
    };
    const auto is_free = [&](std::size_t place) { return run_.range(edge, place) == run_.variables[place].range; };
    const auto values = [&](std::size_t place) {
      const auto [least, greatest] = run_.range(edge, place);
      return value_text(run_.variables[place], least) +
             (least == greatest ? "" : ".." + value_text(run_.variables[place], greatest));
    };
    std::vector<std::string> words;
    for (std::size_t first = 0, end = 0; first < places.size(); first = end) {
      const std::string_view array = array_of(places[first]);
      for (end = first + 1; !array.empty() && end < places.size() && array_of(places[end]) == array &&
                            places[end] == places[end - 1] + 1;)
        ++end;
      const std::span<const std::size_t> members = places.subspan(first, end - first);
      const bool whole = members.size() > 1 && (members[0] == 0 || array_of(members[0] - 1) != array) &&
                         (members.back() + 1 == run_.variables.size() || array_of(members.back() + 1) != array);
      if (!whole || std::ranges::all_of(members, is_free)) {
        for (const std::size_t place : members) {
          if (!is_free(place)) words.push_back(run_.variables[place].name + "=" + values(place));
        }
        continue;
      }
      for (const std::size_t place : members) words.push_back(is_free(place) ? "*" : values(place));
      words[words.size() - members.size()].insert(0, std::string(array) + "=[");
      words.back() += ']';
    }
    return words;
  }

  [[nodiscard]] std::string letter_text(std::size_t edge, std::span<const std::size_t> places) const {
    std::string text;
    std::size_t length = 0;
    std::size_t lines = 1;
    for (const std::string& word : words_of(edge, places)) {
      const bool breaks =
          length != 0 && length + word.size() > kPictureLineLength && word.find('=') != std::string::npos;
      if (breaks || length > 2 * kPictureLineLength) {
        if (++lines > kMostLinesOfALetter) return text + " ...";
        text += " \\n ";
        length = 0;
      }
      text += (length == 0 ? "" : " ") + dot_text(word);
      length += word.size() + 1;
    }
    return text;
  }

  const AutomatonData& automaton_;
  StateSource source_;
  std::span<const std::size_t> shown_;
  Budget& budget_;
  std::vector<StateId> order_;
  StateRun run_;
  TextBuffer text_;
};

}  // namespace

StatePicture picture_of_states(const AutomatonData& automaton, std::span<const std::size_t> shown,
                               std::size_t most_states, bool left_to_right, Budget& budget) {
  return StatePainter(automaton, shown, budget).paint(most_states, left_to_right);
}

std::string value_text(const Variable& variable, Value value) {
  const bool named = value >= 0 && value < std::ssize(variable.names);
  return named ? variable.names[static_cast<std::size_t>(value)] : decimal_text(value, variable.places);
}

// Graphviz reads HTML entities in labels.
std::string dot_text(std::string_view text) {
  std::string quoted;
  for (const char character : backslashed(text)) quoted += character == '&' ? "&amp;" : std::string(1, character);
  return quoted;
}

}  // namespace stcsp::detail
