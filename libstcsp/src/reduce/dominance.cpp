// Looks for orders and symmetries, the cheapest proofs first, and pauses when its effort is used up.
#include "reduce/dominance.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "normalise/pass_list.hpp"
#include "reduce/findings_text.hpp"
#include "reduce/relations.hpp"
#include "reduce/subsumption/field_order.hpp"
#include "reduce/subsumption/orders.hpp"

namespace stcsp::detail {
namespace {

// Fronts cost more than a store. So an order is used once it spares this many in 1024 nodes of the sample.
constexpr Threshold<std::size_t> kSparedPer1024{"dominance.spared_share", 96, 0};
constexpr std::size_t kFirstSample = 512;
constexpr std::size_t kLargestSample = 1U << 17U;
// Two alike parts spare half the nodes at most, which does not pay for sorting each child and beginning again.
constexpr Threshold<double> kFewestSymmetries{"dominance.fewest-symmetries", 2.5, 0};
// For tests: no effort is too small.
constexpr Threshold<bool> kHeedsEffort{"dominance.effort", true, false};

bool has_claims(const Claims& claims) {
  return std::ranges::any_of(claims, [](Better better) { return better != Better::Equal; });
}

// Whether exchanging the parts keeps the order, once all parts have the same claims.
bool goes_with(const AlikeParts& parts, const Claims& claims) {
  for (const AlikeParts::Naming& naming : parts.namings) {
    for (const std::size_t pointer : naming.registers) {
      if (claims[pointer] == Better::More || claims[pointer] == Better::Less) return false;
    }
  }
  return std::ranges::all_of(parts.idle, [&](const auto& idle) { return claims[idle.second.index] == Better::Equal; });
}

// What holds for one part holds for all.
void share_claims(const AlikeParts& parts, Claims& claims) {
  for (const std::vector<std::size_t>& family : parts.registers) {
    Better shared = Better::Equal;
    for (const std::size_t index : family) shared = with(shared, claims[index]);
    for (const std::size_t index : family) claims[index] = shared;
  }
}

double log_symmetries(const std::vector<AlikeParts>& alike) {
  double size = 0;
  for (const AlikeParts& parts : alike) {
    if (parts.registers.empty()) continue;
    for (std::size_t count = 2; count <= parts.size; ++count) size += std::log(static_cast<double>(count));
  }
  return size;
}

void report_missing_field(const DominanceRule& rule, std::string_view name) {
  constexpr std::size_t kMostListed = 40;
  std::string message = "the dominance plug-in asks for the field `" + std::string(name) + "`, but a node has ";
  for (std::size_t index = 0; index < std::min(rule.fields.size(), kMostListed); ++index) {
    message.append(index == 0 ? "`" : ", `").append(rule.fields[index].name) += '`';
  }
  throw InputError(rule.fields.size() > kMostListed ? message + " and more" : message);
}

}  // namespace

class DominanceFinder::State {
 public:
  State(DominanceSubject looked_at, const Options& options)
      : subject(std::move(looked_at)),
        type_(subject.opposed.empty() ? options.dominance : nullptr),
        passes_{options.disabled_passes},
        // SAT variables are no nodes, and its phases are not the caller's, so the work has a budget of its own.
        own_({.memory_bytes = options.limits.memory_bytes, .tuning = options.limits.tuning}),
        job(look()) {
    own_.set_pacer([this](std::uint64_t work) {
      spent_ += work;
      caller_->spend(work);
      if (work == 0 || spent_ / kWorkPerPoll != (spent_ - work) / kWorkPerPoll) caller_->poll();
    });
  }

  bool advance(std::uint64_t effort, Budget& budget) {
    caller_ = &budget;
    offered_ += std::min(effort, UINT64_MAX - offered_);
    if (!own_.threshold(kHeedsEffort)) offered_ = UINT64_MAX;
    const std::shared_ptr<const Dominance> before = found;
    while (!job.done() && spent_ + job.next_work() <= offered_) {
      budget.poll();
      job.resume();
    }
    return found != before;
  }

  DominanceSubject subject;
  std::optional<LaterStep> later;
  Claims claims;
  std::vector<AlikeParts> alike;
  std::shared_ptr<const Dominance> found;

 private:
  static constexpr std::uint64_t kWorkPerPoll = 500'000;

  Job look() {
    constexpr std::uint64_t kWorkPerTerm = 200;
    const bool orders = passes_.enabled(kSubsumptionPass);
    const bool symmetry = passes_.enabled(kSymmetryPass);
    if (!orders && !symmetry) co_return;
    const bool plug_in = type_ && type_->make_rule;
    if (!plug_in) co_yield subject.system.terms.size() * kWorkPerTerm;
    later = later_step(subject.system, subject.cost_input, subject.opposed, subject.same_inputs, own_);
    claims.resize(later->registers());
    used_claims_ = claims;
    if (plug_in) co_return use_plug_in();
    sample_.emplace(subject.step, own_);

    Claims guessed = possible_claims(*later);
    if (orders) {
      for (Job part = prove_by_signs(*later, guessed, own_); part.resume();) co_yield part.next_work();
      claims = guessed;
      for (Job part = use_claims_that_spare(kFirstSample); part.resume();) co_yield part.next_work();
    }
    if (symmetry) {
      Job part = find_alike_parts(*later, *sample_, alike, own_);
      for (std::size_t known = 0; !part.done(); known = alike.size()) {
        part.resume();
        if (alike.size() != known) publish();
        if (!part.done()) co_yield part.next_work();
      }
    }
    if (!orders) co_return;
    for (Job part = use_claims_that_spare(16 * kFirstSample); part.resume();) co_yield part.next_work();
    guessed = possible_claims(*later);
    for (Job part = sample_->grow_to(kFirstSample); part.resume();) co_yield part.next_work();
    for (Job part = refute_on_sample(*later, claims, guessed, *sample_, own_); part.resume();)
      co_yield part.next_work();
    for (Job part = prove_by_sat(*later, claims, guessed, own_); part.resume();) co_yield part.next_work();
    claims = guessed;
    for (Job part = use_claims_that_spare(kLargestSample); part.resume();) co_yield part.next_work();
    sample_.reset();
  }

  // Tries samples of up to `most` nodes.
  Job use_claims_that_spare(std::size_t most) {
    constexpr std::uint64_t kWorkPerNode = 150;
    // A game is solved backwards too, of which a sample says nothing.
    if ((!subject.opposed.empty() || own_.threshold(kSparedPer1024) == 0) && claims != used_claims_) {
      used_claims_ = claims;
      publish();
    }
    for (std::size_t nodes = kFirstSample; nodes <= most && claims != used_claims_; nodes *= 4) {
      for (Job part = sample_->grow_to(nodes); part.resume();) co_yield part.next_work();
      const std::size_t size = std::min(nodes, sample_->size());
      co_yield size* kWorkPerNode;
      own_.spend(size * kWorkPerNode);
      const std::size_t before = has_claims(used_claims_) ? spared_by(used_claims_, size) : 0;
      const std::size_t spared = std::max(spared_by(claims, size), before) - before;
      if (1024 * spared >= size * own_.threshold(kSparedPer1024) || orders_a_resource(size)) {
        used_claims_ = claims;
        publish();
      }
      if (size == sample_->size() && sample_->whole()) break;
    }
  }

  // Whether a new claim is for a wide register that differs between nodes of one time, like fuel or a time of day.
  // Where nodes have many children, a sample is too shallow to show what that spares.
  [[nodiscard]] bool orders_a_resource(std::size_t nodes) const {
    constexpr std::uint64_t kWide = 100;
    for (std::size_t index = 0; index < claims.size(); ++index) {
      if (claims[index] == used_claims_[index] || spread(subject.system.registers[index].range) < kWide) continue;
      for (std::size_t node = 1; node < nodes; ++node) {
        const bool differs = sample_->value(node, index) != sample_->value(node - 1, index);
        if (differs && sample_->time(node) == sample_->time(node - 1)) return true;
      }
    }
    return false;
  }

  std::size_t spared_by(const Claims& some, std::size_t nodes) {
    const std::shared_ptr<const Dominance> order =
        make_dominance(*later, subject.step, rule_for(some), {}, nullptr, {});
    const std::unique_ptr<Fronts> fronts = order->make_fronts(own_);
    // On the way to a goal a later node spares no earlier one.
    const bool timed = !subject.step.untils_met(sample_->key(0));
    for (std::size_t node = 0; node < nodes; ++node)
      fronts->insert(sample_->key(node), 0, timed ? sample_->time(node) : 0);
    std::size_t spared = 0;
    for (std::size_t node = 0; node < nodes; ++node) {
      spared += fronts->superseded(sample_->key(node), 0, timed ? sample_->time(node) : 0) ? 1 : 0;
    }
    return spared;
  }

  [[nodiscard]] DominanceRule rule_for(const Claims& some) const {
    DominanceRule rule;
    if (subject.step.goal_lag) {
      rule.question = subject.cost_input ? DominanceQuestion::CheapestPlan : DominanceQuestion::EarliestPlan;
    }
    rule.key_words = subject.step.key_words;
    rule.fields = key_fields(subject.system, subject.step, some);
    rule.missing_field = report_missing_field;
    return rule;
  }

  void publish() {
    const bool few_symmetries = std::exp(log_symmetries(alike)) < own_.threshold(kFewestSymmetries);
    if (few_symmetries && !has_claims(used_claims_) && subject.opposed.empty()) return;
    Claims shared = used_claims_;
    std::vector<AlikeParts> used = alike;
    for (const AlikeParts& parts : used) share_claims(parts, shared);
    std::erase_if(used, [&](const AlikeParts& parts) { return !goes_with(parts, shared); });
    found = make_dominance(*later, subject.step, rule_for(shared), used, type_.get(), subject.cost_input);
    if (found->ordered()) caller_->note_pass(kSubsumptionPass.name);
    if (found->symmetric()) caller_->note_pass(kSymmetryPass.name);
  }

  void use_plug_in() {
    DominanceRule filled = rule_for(claims);
    const std::vector<std::string> names = register_names(*later, subject.variables);
    for (std::size_t index = 0; index < names.size(); ++index) filled.fields[index].name = names[index];
    DominanceRule rule = filled;
    type_->make_rule(filled);
    if (filled.fields.size() != rule.fields.size()) {
      throw InputError("the dominance plug-in `" + type_->name + "` has changed the number of fields");
    }
    if (passes_.enabled(kSubsumptionPass)) {
      // A run must come to accepting nodes wherever the one that it stands for does.
      const Claims possible = possible_claims(*later);
      for (std::size_t index = 0; index < possible.size(); ++index) {
        claims[index] = without(filled.fields[index].better, without(Better::Any, possible[index]));
        rule.fields[index].better = claims[index];
      }
      rule.subsumes = std::move(filled.subsumes);
    }
    if (passes_.enabled(kSymmetryPass)) rule.represent = std::move(filled.represent);
    found = make_dominance(*later, subject.step, std::move(rule), {}, type_.get(), subject.cost_input);
  }

  std::shared_ptr<const DominanceType> type_;
  PassSelection passes_;
  Budget own_;
  Budget* caller_ = nullptr;  // during advance()
  std::uint64_t offered_ = 0;
  std::uint64_t spent_ = 0;
  std::optional<NodeSample> sample_;
  Claims used_claims_;

 public:
  Job job;  // the last member, since its frames refer to the others
};

DominanceFinder::DominanceFinder(const DominanceSubject& subject, const Options& options)
    : state_(std::make_unique<State>(subject, options)) {}

DominanceFinder::~DominanceFinder() = default;

bool DominanceFinder::advance(std::uint64_t effort, Budget& budget) { return state_->advance(effort, budget); }

bool DominanceFinder::exhausted() const { return state_->job.done(); }

std::shared_ptr<const Dominance> DominanceFinder::found() const { return state_->found; }

std::vector<std::string> DominanceFinder::order_lines() const {
  if (!state_->later) return {};
  return describe_orders(*state_->later, state_->claims, state_->subject.variables);
}

std::vector<std::string> DominanceFinder::symmetry_lines() const {
  std::vector<std::string> lines;
  for (const AlikeParts& parts : state_->alike)
    lines.push_back(describe_parts(*state_->later, parts, state_->subject.variables));
  return lines;
}

double DominanceFinder::symmetry_size() const { return log_symmetries(state_->alike); }

}  // namespace stcsp::detail
