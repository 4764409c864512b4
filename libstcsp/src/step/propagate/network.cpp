#include "step/propagate/network.hpp"

#include <algorithm>
#include <numeric>

namespace stcsp::detail {

Network::Id Network::find(Term term) const {
  const auto found = std::ranges::lower_bound(nodes, term, {}, &Node::term);
  return found != nodes.end() && found->term == term ? static_cast<Id>(found - nodes.begin()) : kAbsent;
}

Network build_network(Terms& terms, std::span<const Term> constraints, Budget& budget) {
  std::vector<Term> roots = implied_all_different(terms, constraints, budget);
  roots.insert(roots.end(), constraints.begin(), constraints.end());

  Ticker ticker(budget);
  std::vector<bool> used(terms.size());
  for (const Term root : roots) used[number(root)] = true;
  terms.mark_operands(used, ticker);
  std::vector<Network::Id> ids(terms.size(), Network::kAbsent);

  Network network;
  network.first_operand.push_back(0);
  for (std::size_t place = 0; place < ids.size(); ++place) {
    ticker.tick();
    if (!used[place]) continue;
    const auto term = static_cast<Term>(place);
    ids[place] = static_cast<Network::Id>(network.nodes.size());
    network.nodes.push_back({terms.range(term), term, terms.index(term), terms.kind(term)});
    for (const Term part : terms.operands(term)) network.operand_list.push_back(ids[number(part)]);
    network.first_operand.push_back(static_cast<std::uint32_t>(network.operand_list.size()));
  }
  network.roots.reserve(roots.size());
  for (const Term root : roots) network.roots.push_back(ids[number(root)]);

  network.first_user.resize(network.nodes.size() + 1);
  for (const Network::Id operand : network.operand_list) ++network.first_user[operand];
  std::partial_sum(network.first_user.begin(), network.first_user.end(), network.first_user.begin());
  network.user_list.resize(network.operand_list.size());
  for (auto user = static_cast<Network::Id>(network.nodes.size()); user-- > 0;) {
    for (const Network::Id operand : network.operands(user)) network.user_list[--network.first_user[operand]] = user;
  }
  return network;
}

}  // namespace stcsp::detail
