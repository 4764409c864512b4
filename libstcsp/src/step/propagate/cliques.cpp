// Counting needs an `alldifferent`, but a model may spell one as `x[i] != x[j]` for every pair, or rule a value out
// for all its members with `x[i] != 7`. Such constraints are the edges of a graph, and each clique of that graph is an
// implied `alldifferent`: here, of all the x[i] and 7. The cliques are grown greedily, so some may be missed.
#include <algorithm>
#include <map>
#include <unordered_set>

#include "normalise/terms/walk.hpp"
#include "step/propagate/network.hpp"
#include "step/thresholds.hpp"

namespace stcsp::detail {
namespace {

class DisequalityGraph {
 public:
  void add_edge(Term a, Term b) {
    if (!edges_.insert(edge(a, b)).second) return;
    neighbours_[a].push_back(b);
    neighbours_[b].push_back(a);
  }
  void add_clique(std::span<const Term> members) { given_.push_back(members); }

  // Those that are larger than what was given.
  std::vector<std::vector<Term>> cliques(const Terms& terms, Budget& budget) {
    Ticker ticker(budget);
    std::vector<std::vector<Term>> found;
    effort_left_ = budget.threshold(kCliqueEffortPerPair) * edges_.size();
    for (auto& [term, list] : neighbours_) {
      std::stable_partition(list.begin(), list.end(), [&](Term other) { return terms.has(other, Kind::Input); });
    }
    const auto try_from = [&](std::vector<Term> clique) {
      const std::size_t before = clique.size();
      grow(clique, terms, ticker);
      if (clique.size() > before && clique.size() >= budget.threshold(kSmallestClique))
        found.push_back(std::move(clique));
    };
    for (const std::span<const Term> members : given_) try_from({members.begin(), members.end()});
    for (const auto& [term, list] : neighbours_) {
      if (!terms.has(term, Kind::Input) || list.size() + 1 < budget.threshold(kSmallestClique)) continue;
      for (const Term other : list) {
        if (effort_left_ != 0 && terms.has(other, Kind::Input) && !covered_.contains(edge(term, other))) {
          try_from({term, other});
        }
      }
    }
    return found;
  }

 private:
  static std::uint64_t edge(Term a, Term b) { return number(std::min(a, b)) << 32 | number(std::max(a, b)); }

  void grow(std::vector<Term>& clique, const Terms& terms, Ticker& ticker) {
    const auto list = neighbours_.find(clique[0]);
    if (list == neighbours_.end()) return;
    for (const Term candidate : list->second) {
      const auto differs = [&](Term member) {
        ticker.tick();
        if (effort_left_ == 0) return false;
        --effort_left_;
        if (member != candidate && terms.is_constant(member) && terms.is_constant(candidate)) return true;
        return edges_.contains(edge(member, candidate));
      };
      if (!std::ranges::all_of(clique, differs)) continue;
      for (const Term member : clique) covered_.insert(edge(member, candidate));
      clique.push_back(candidate);
    }
  }

  std::map<Term, std::vector<Term>> neighbours_;
  std::unordered_set<std::uint64_t> edges_;
  std::unordered_set<std::uint64_t> covered_;
  std::vector<std::span<const Term>> given_;
  std::size_t effort_left_ = 0;
};

}  // namespace

std::vector<Term> implied_all_different(Terms& terms, std::span<const Term> constraints, Budget& budget) {
  Ticker ticker(budget);
  std::map<Term, DisequalityGraph> graphs;  // by the negated guard
  for (const Term constraint : constraints) {
    ticker.tick();
    const auto alternatives =
        terms.kind(constraint) == Kind::Or ? terms.operands(constraint) : std::span(&constraint, 1);
    const auto separates = [&](Term term) {
      const Kind kind = terms.kind(term);
      return terms.has(term, Kind::Input) && (kind == Kind::Ne || kind == Kind::AllDifferent);
    };
    if (std::ranges::count_if(alternatives, separates) != 1) continue;
    TermList others;
    for (const Term part : alternatives) {
      if (!separates(part)) others.push_back(part);
    }
    const Term relation = *std::ranges::find_if(alternatives, separates);
    const std::span<const Term> members = terms.operands(relation);
    // `x ne 3 or ...` is a guard on x far more often than a guarded disequality.
    const auto reads_input = [&](Term part) { return terms.has(part, Kind::Input); };
    if (terms.is_constant(members.back()) && members.size() == 2 && std::ranges::any_of(others, reads_input)) continue;
    DisequalityGraph& graph = graphs[terms.any(span_of(others))];
    if (members.size() == 2) {
      graph.add_edge(members[0], members[1]);
    } else {
      graph.add_clique(members);
    }
  }
  std::vector<Term> implied;
  for (auto& [negated_guard, graph] : graphs) {
    for (const std::vector<Term>& clique : graph.cliques(terms, budget)) {
      implied.push_back(terms.either(negated_guard, terms.all_different(clique)));
    }
  }
  return implied;
}

}  // namespace stcsp::detail
