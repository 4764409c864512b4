#include "questions/reuse/ways_on.hpp"

#include <utility>

#include "engines/explicit/lasso.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail::reuse {

// It is kept for as long as it finds nothing. It then knows of dead nodes only, which change no later run.
struct WaysOn::Lassos {
  explicit Lassos(const QueryCall& call)
      : nodes(call.graph.step(), call.options.store, worker_count(), call.budget),
        search(call.graph.step(), nodes, call.statistics, call.budget) {}

  NodeSet nodes;
  LassoSearch search;
};

WaysOn::WaysOn(const QueryCall& call) : call_(call) {}
WaysOn::~WaysOn() = default;

const Trace* WaysOn::unrestricted(std::uint32_t node) {
  const Trace* run = call_.graph.node(node).way_on.load(std::memory_order_acquire);
  if (run == nullptr) {
    if (!lassos_) lassos_ = std::make_unique<Lassos>(call_);
    const std::vector<std::uint64_t> key = call_.graph.keys_of({&node, 1});
    std::optional<Trace> found = lassos_->search.from(key.data());
    if (found) lassos_.reset();
    run = &call_.graph.keep_way_on(node, std::move(found).value_or(Trace()));
  }
  return run->loop.empty() ? nullptr : run;
}

// Depth first. `way.labels` are those of the edges on the stack.
std::optional<WayOn> WaysOn::from(std::uint32_t node, std::size_t time) {
  WayOn way;
  if (time >= call_.conditions.restricted_times()) {
    way.rest = unrestricted(node);
    return way.rest != nullptr ? std::optional(std::move(way)) : std::nullopt;
  }
  struct Frame {
    std::uint32_t node = 0;
    std::uint32_t tried = 0;
  };
  const auto code = [](std::size_t when, std::uint32_t id) { return std::uint64_t{when} << 32 | id; };
  Ticker ticker(call_.budget);
  for (std::vector<Frame> stack{{node}}; !stack.empty(); ticker.tick()) {
    const std::size_t now = time + stack.size() - 1;
    way.labels.resize(stack.size() - 1);
    Frame& top = stack.back();
    const std::span<const KeptEdge> edges = call_.expanded(top.node).edges();
    if (top.tried == edges.size()) {
      dead_.insert(code(now, top.node));
      stack.pop_back();
      continue;
    }
    const KeptEdge edge = edges[top.tried++];
    if (dead_.contains(code(now + 1, edge.to))) continue;
    if (!call_.conditions.price(call_.conditions.at(now, false), call_.graph.label(edge.label))) continue;
    way.labels.push_back(edge.label);
    if (now + 1 < call_.conditions.restricted_times()) {
      stack.push_back({edge.to});
    } else if (way.rest = unrestricted(edge.to); way.rest != nullptr) {
      return way;
    }
  }
  return std::nullopt;
}

}  // namespace stcsp::detail::reuse
