#include "questions/monitor/follower.hpp"

#include <algorithm>
#include <new>
#include <utility>

#include "automaton/graph.hpp"
#include "automaton/list_table.hpp"
#include "io/text/source.hpp"
#include "stcsp/error.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

// In values, for the nodes and letters of the history.
constexpr Threshold<std::size_t> kFirstWindow{"monitor.first_history", std::size_t{1} << 18, 8};

// Calls `work`, and returns the limit that ended it, if any. A cancellation is passed on.
template <class Work>
std::optional<Stopped> limit_met_by(const Work& work) {
  try {
    work();
  } catch (const Stopped& stop) {
    if (stop.reason() == StopReason::Cancelled) throw;
    return stop;
  } catch (const std::bad_alloc&) {
    return Stopped(StopReason::MemoryLimit, "out of memory");
  }
  return std::nullopt;
}

}  // namespace

Follower::Follower(Acceptor& acceptor, Budget& budget)
    : acceptor_(acceptor),
      budget_(budget),
      ticker_(budget),
      nodes_(acceptor.initial()),
      recent_(acceptor.make_rows()),
      history_{{.values_end = nodes_.size()}},
      values_(nodes_),
      window_(budget.threshold(kFirstWindow)) {}

bool Follower::feed(std::span<const Value> letter, bool in_loop, RowMark mark) {
  if (rejected_) return false;
  ++rows_;
  if (in_loop) loop_.push_back({Letter(letter.begin(), letter.end()), mark.line, std::string(mark.stamp)});
  return advance(letter, mark);
}

bool Follower::feed(const Trace& trace) {
  return std::ranges::all_of(trace.stem, [&](const Letter& letter) { return feed(letter, false); }) &&
         std::ranges::all_of(trace.loop, [&](const Letter& letter) { return feed(letter, true); });
}

bool Follower::advance(std::span<const Value> letter, RowMark mark) {
  ticker_.tick();
  acceptor_.advance(nodes_, letter, next_, recent_.add());
  nodes_.swap(next_);
  if (nodes_ != next_ || time_ == 0) remember(letter, mark);
  ++time_;
  rejected_ = nodes_.empty();
  branched_ = branched_ || nodes_.size() > acceptor_.width();
  if (values_.size() > window_ && probe() && history_.size() > 1) window_ *= 2;
  return !rejected_;
}

void Follower::remember(std::span<const Value> letter, RowMark mark) {
  make_room(values_, nodes_.size() + letter.size(), &budget_);
  make_room(stamps_, mark.stamp.size(), &budget_);
  make_room(history_, 1, &budget_);
  letter_size_ = letter.size();
  for (const Value value : nodes_) values_.push_back(value);
  for (const Value value : letter) values_.push_back(value);
  if (!mark.stamp.empty()) stamps_ += mark.stamp;
  history_.push_back({time_, mark.line, values_.size(), stamps_.size()});
}

std::span<const Value> Follower::nodes_of(std::size_t entry) const {
  const std::size_t begin = entry == 0 ? 0 : history_[entry - 1].values_end;
  return std::span(values_).subspan(begin, history_[entry].values_end - begin - letter_of(entry).size());
}

std::span<const Value> Follower::letter_of(std::size_t entry) const {
  return std::span(values_).first(history_[entry].values_end).last(entry == 0 ? 0 : letter_size_);
}

bool Follower::probe() {
  if (rejected_ || history_.size() == 1) return !rejected_;
  const std::optional<bool> goes_on = acceptor_.can_go_on(nodes_, letter_of(history_.size() - 1), Effort::Bounded);
  rejected_ = goes_on == false;
  if (goes_on == true) {
    values_.assign(nodes_.begin(), nodes_.end());
    history_.assign(1, {.values_end = values_.size()});
    stamps_.clear();
    first_entry_can_go_on_ = true;
  }
  return !rejected_;
}

// Laps go on until one ends where an earlier one did. The mark moves at each power of two (Brent).
bool Follower::closes_accepting_loop() {
  NodeList mark = nodes_;
  cycle_start_ = time_;
  bool accepted = false;
  for (std::uint64_t lap = 1; !loop_.empty(); ++lap) {
    for (const LoopRow& row : loop_) {
      if (!advance(row.letter, {row.line, row.stamp})) return false;
      accepted = accepted || (!branched_ && acceptor_.accepting(nodes_));
    }
    if (nodes_ == mark) return branched_ ? has_accepting_run_on_loop() : accepted;
    if ((lap & (lap - 1)) != 0) continue;
    mark = nodes_;
    cycle_start_ = time_;
    accepted = false;
  }
  return false;
}

// A set may hold accepting nodes for ever although no single run passes them again and again. So this looks for a cycle
// among the pairs of a node and a place in the loop. Vertex 0 leads to those at the present time.
bool Follower::has_accepting_run_on_loop() {
  const std::size_t width = acceptor_.width();
  ListTable<Value> vertices(budget_);
  vertices.number({});
  std::vector<std::uint64_t> first_edge{0};
  std::vector<StateId> targets;
  NodeList pair(width + 1);
  const auto add_edges = [&](std::span<const Value> nodes, std::size_t place) {
    make_room(targets, nodes.size() / width, &budget_);
    for (; !nodes.empty(); nodes = nodes.subspan(width), ticker_.tick()) {
      *std::ranges::copy(nodes.first(width), pair.begin()).out = static_cast<Value>(place);
      targets.push_back(vertices.number(pair));
    }
    first_edge.push_back(targets.size());
  };
  add_edges(nodes_, 0);
  for (std::size_t vertex = 1; vertex < vertices.size(); ++vertex) {
    const auto place = static_cast<std::size_t>(vertices[vertex].back());
    acceptor_.advance(vertices[vertex].first(width), loop_[place].letter, next_, {});
    add_edges(next_, (place + 1) % loop_.size());
  }
  bool found = false;
  const auto accepts = [&](StateId vertex) { return acceptor_.accepting(vertices[vertex].first(width)); };
  for_each_component({first_edge, targets, 0}, budget_, [&](std::span<const StateId> members, bool has_cycle) {
    found = found || (has_cycle && std::ranges::any_of(members, accepts));
  });
  return found;
}

void Follower::place_violation(Outcome& outcome, std::size_t entry) const {
  const Entry& row = history_[entry];
  const std::size_t stamp_begin = entry == 0 ? 0 : history_[entry - 1].stamp_end;
  outcome.report.verdict = Verdict::Violation;
  outcome.report.time = row.time;
  outcome.report.line = row.line;
  outcome.stamp = stamps_.substr(stamp_begin, row.stamp_end - stamp_begin);
  outcome.in_later_lap = entry != 0 && row.time >= rows_;
  outcome.row = outcome.in_later_lap ? rows_ - loop_.size() + (row.time - rows_) % loop_.size() : row.time;
}

// `entry` holds the nodes after the row at `time`.
void Follower::blame(Outcome& outcome, std::size_t entry, std::uint64_t time) {
  const std::size_t before = history_[entry].time == time && entry != 0 ? entry - 1 : entry;
  if (std::optional<BrokenConstraint> broken = acceptor_.blame(recent_, time, nodes_of(before))) {
    outcome.report.broken = std::move(broken);
    if (std::exchange(outcome.refused_at, time) != time) outcome.outside.reset();
  }
}

// The step may check a constraint some rows late, so the model's text is asked before a long search.
bool Follower::last_entry_can_go_on(Outcome& outcome) {
  const std::size_t last = history_.size() - 1;
  if (last == 0 && first_entry_can_go_on_) return true;
  const std::optional<bool> goes_on = rejected_ ? false : acceptor_.can_go_on(nodes_, letter_of(last), Effort::Bounded);
  if (goes_on == true) return true;
  if (time_ != 0 && !(outcome.report.broken && outcome.refused_at == time_ - 1)) blame(outcome, last, time_ - 1);
  return !goes_on && !outcome.report.broken && acceptor_.can_go_on(nodes_, letter_of(last), Effort::Full) == true;
}

// The last entry has no way on. Mostly the one before it has, so the search gallops backwards and then bisects.
void Follower::find_first_dead_entry(Outcome& outcome, const std::function<void(const Outcome&)>& on_long_search) {
  bool announced = !on_long_search;
  const Effort effort = outcome.report.broken || nodes_.empty() || outcome.outside ? Effort::Brief : Effort::Full;
  const auto goes_on = [&](std::size_t entry) {
    const std::optional<bool> known = acceptor_.can_go_on(nodes_of(entry), letter_of(entry), Effort::Bounded);
    if (!known && !std::exchange(announced, true)) on_long_search(outcome);
    return known ? *known : acceptor_.can_go_on(nodes_of(entry), letter_of(entry), effort) == true;
  };
  std::size_t alive = 0;
  std::size_t dead = history_.size() - 1;
  for (std::size_t stride = 1; dead - alive > 1; stride = std::min(2 * stride, history_.size())) {
    const std::size_t entry = dead - std::min(stride, (dead - alive) / 2);
    (goes_on(entry) ? alive : dead) = entry;
    place_violation(outcome, dead);
  }
  outcome.report.earliest = true;
  if (dead != 0 && history_[dead].time + 1 != time_) blame(outcome, dead, history_[dead].time);
  if (outcome.report.broken && outcome.refused_at == outcome.report.time) return;
  if (!outcome.report.broken) outcome.report.unmet = acceptor_.owed(nodes_of(nodes_of(dead).empty() ? alive : dead));
  if (alive == 0 && !first_entry_can_go_on_) {
    outcome.unsatisfiable = dead == 0 || acceptor_.can_go_on(nodes_of(0), {}, Effort::Bounded) == false;
  }
}

Outcome Follower::finish(const std::function<void(const Outcome&)>& on_long_search, const Outcome* known) {
  Outcome outcome = known != nullptr ? *known : Outcome();
  rejected_ = rejected_ || known != nullptr;
  outcome.rows = rows_;
  CheckReport& report = outcome.report;
  if (!rejected_ && closes_accepting_loop()) {
    report.verdict = Verdict::Solution;
    return outcome;
  }
  if (nodes_.empty() && known == nullptr) {
    outcome.outside = acceptor_.value_out_of_range(letter_of(history_.size() - 1));
    outcome.refused_at = history_.back().time;
  }
  bool goes_on = false;
  const std::optional<Stopped> stop = limit_met_by([&] { goes_on = last_entry_can_go_on(outcome); });
  if (stop && !rejected_ && loop_.empty()) {
    throw Stopped(stop->reason(), "the rows keep every constraint (" + counted(rows_, "row") +
                                      "), but whether a solution goes on from them is unknown: " + stop->what() +
                                      "; '--end cut' judges the rows alone");
  }
  if (!rejected_ && (goes_on || stop)) {
    report.verdict = loop_.empty() ? Verdict::Prefix : Verdict::NeverMet;
    report.earliest = !stop;
    (loop_.empty() ? report.owed : report.unmet) = acceptor_.owed(nodes_);
    if (loop_.empty()) return outcome;
    for (const LoopRow& row : loop_) outcome.loop.push_back(row.letter);
    outcome.cycle = {cycle_start_, time_};
    outcome.stops_recurring = report.unmet.empty() && acceptor_.has_recurring_goals();
    return outcome;
  }
  place_violation(outcome, history_.size() - 1);
  report.earliest = false;
  limit_met_by([&] { find_first_dead_entry(outcome, on_long_search); });
  return outcome;
}

}  // namespace stcsp::detail
