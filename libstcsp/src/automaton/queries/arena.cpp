#include "automaton/queries/arena.hpp"

namespace stcsp::detail {

Arena::Arena(std::size_t states, bool controller_first, Budget& budget)
    : states_(states), controller_first_(controller_first), budget_(budget), ticker_(budget), degrees_(states) {}

void Arena::add_choice(StateId state, std::span<const StateId> targets) {
  const StateId choice = next_state_id(degrees_.size());
  reserve_more(degrees_, 1, budget_);
  reserve_more(moves_, targets.size() + 1, budget_);
  degrees_.push_back(static_cast<StateId>(targets.size()));
  ++degrees_[state];
  moves_.emplace_back(state, choice);
  for (const StateId target : targets) moves_.emplace_back(choice, target);
}

void Arena::reverse_moves() {
  const std::vector<std::pair<StateId, StateId>> moves = std::move(moves_);
  first_source_ = {degrees_.size() + 1, budget_};
  sources_ = {moves.size(), budget_};
  for (const auto& [from, to] : moves) {
    ticker_.tick();
    ++first_source_[to];
  }
  for (std::size_t node = 0; node < degrees_.size(); ++node) first_source_[node + 1] += first_source_[node];
  for (const auto& [from, to] : moves) {
    ticker_.tick();
    sources_[--first_source_[to]] = from;
  }
}

// For each node, 1 plus the moves in which a player can force one of `goals`; 0 if it cannot.
Buffer<StateId> Arena::attract(bool controller, std::vector<StateId> goals, const Buffer<StateId>* barred) {
  Buffer<StateId> distances(degrees_.size(), budget_);
  Buffer<StateId> attracted_moves(degrees_.size(), budget_);
  for (const StateId goal : goals) distances[goal] = 1;
  for (std::size_t at = 0; at < goals.size(); ++at) {
    const StateId node = goals[at];
    for (auto move = first_source_[node]; move < first_source_[node + 1]; ++move) {
      ticker_.tick();
      const StateId source = sources_[move];
      if (distances[source] != 0 || (barred != nullptr && (*barred)[source] != 0)) continue;
      const bool own_move = (source < states_) == (controller == controller_first_);
      if (!own_move && ++attracted_moves[source] < degrees_[source]) continue;
      distances[source] = distances[node] + 1;
      goals.push_back(source);
    }
  }
  return distances;
}

// The usual algorithm for Büchi games: give up all from which no accepting state can be forced, and all from which the
// opponent can force that, until nothing changes. If accepting states lead only to their like, two rounds do it.
Buffer<StateId> Arena::solve(std::span<const std::uint8_t> accepting) {
  reverse_moves();
  const auto states_where = [&](auto holds) {
    std::vector<StateId> found;
    for (StateId state = 0; state < states_; ++state) {
      if (holds(state)) found.push_back(state);
    }
    return found;
  };
  std::vector<StateId> given_up = states_where([&](StateId state) { return degrees_[state] == 0; });
  while (true) {
    budget_.poll();
    const Buffer<StateId> lost = attract(false, std::move(given_up), nullptr);
    Buffer<StateId> distances =
        attract(true, states_where([&](StateId state) { return accepting[state] != 0 && lost[state] == 0; }), &lost);
    given_up = states_where([&](StateId state) { return distances[state] == 0; });
    if (std::ranges::all_of(given_up, [&](StateId state) { return lost[state] != 0; })) return distances;
  }
}

}  // namespace stcsp::detail
