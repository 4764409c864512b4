#include "reduce/relations.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "fronts/fronts.hpp"
#include "reduce/subsumption/field_order.hpp"
#include "reduce/symmetry/part_sorter.hpp"
#include "reduce/unfolder.hpp"

namespace stcsp::detail {
namespace {

// For each register, the fewest steps after which a constraint depends on it.
std::vector<double> steps_to_constraints(const LaterStep& step) {
  const Terms& terms = step.terms();
  std::vector<double> steps(step.registers(), static_cast<double>(step.registers()));
  std::vector<bool> seen(terms.size());
  std::vector<Term> later = step.constraints;
  for (std::size_t distance = 0; !later.empty(); ++distance) {
    for (std::vector<Term> pending = std::exchange(later, {}); !pending.empty();) {
      const Term term = pending.back();
      pending.pop_back();
      if (seen[number(term)]) continue;
      seen[number(term)] = true;
      pending.insert(pending.end(), terms.operands(term).begin(), terms.operands(term).end());
      if (terms.kind(term) != Kind::Register) continue;
      steps[terms.index(term)] = static_cast<double>(distance);
      later.push_back(step.next[terms.index(term)]);
    }
  }
  return steps;
}

class Relations final : public Dominance {
 public:
  Relations(const LaterStep& later, const Step& step, DominanceRule rule, std::span<const AlikeParts> alike,
            const DominanceType* type, std::optional<std::size_t> cost_input)
      : step_(step),
        order_(std::move(rule),
               type != nullptr && type->make_rule ? std::min<Value>(later.first_time, 1) : later.first_time),
        cost_input_(cost_input),
        distances_(steps_to_constraints(later)) {
    for (const AlikeParts& parts : alike) sorters_.emplace_back(parts, order_.fields(), step.key_words);
    for (std::size_t index = 0; index < order_.fields().size(); ++index) {
      const Better better = order_.fields()[index].better;
      if (better == Better::More || better == Better::Less) ordered_fields_.push_back(index);
      directions_.push_back(better);
      ordered_ = ordered_ || better != Better::Equal;
    }
    if (type != nullptr) make_fronts_ = type->make_fronts;
    if (type != nullptr && type->make_rule) plug_in_ = type->name.empty() ? "unnamed" : type->name;
    // With one field a front is short.
    if (!make_fronts_) make_fronts_ = ordered_fields_.size() <= 1 ? stores::make_front_list : stores::make_front_tree;
  }

  [[nodiscard]] bool symmetric() const override { return !sorters_.empty() || order_.rule().represent; }
  [[nodiscard]] bool ordered() const override { return ordered_; }
  [[nodiscard]] std::string unproved() const override { return plug_in_; }

  std::size_t represent(std::uint64_t* keys, std::size_t count) const override {
    std::size_t changed = 0;
    PartSorter::Scratch scratch;
    for (std::uint64_t* key = keys; key != keys + count * step_.key_words; key += step_.key_words) {
      if (!is_represented(key)) continue;
      bool moved = order_.rule().represent && ask_plug_in(key, scratch.key);
      for (const PartSorter& sorter : sorters_) moved = sorter.sort(key, scratch) || moved;
      changed += moved ? 1 : 0;
    }
    return changed;
  }

  void rename(std::uint64_t* key, Renaming& renaming) const override {
    for (std::size_t set = renaming.size(); set < sorters_.size(); ++set) {
      renaming.emplace_back(sorters_[set].size());
      std::iota(renaming.back().begin(), renaming.back().end(), 0);
    }
    std::vector<std::uint64_t> sorted(key, key + step_.key_words);
    const bool represented = is_represented(key);
    PartSorter::Scratch scratch;
    for (std::size_t set = 0; set < sorters_.size(); ++set) {
      sorters_[set].exchange(key, renaming[set], scratch);
      if (!represented || !sorters_[set].sort(sorted.data(), scratch)) continue;
      const PartOrder places = renaming[set];
      for (std::size_t part = 0; part < places.size(); ++part) renaming[set][scratch.order[part]] = places[part];
    }
  }

  [[nodiscard]] std::vector<std::uint64_t> unfold(std::span<const std::uint64_t> keys, Budget& budget) const override {
    std::vector<std::uint64_t> path(keys.begin(), keys.end());
    if (!symmetric() || path.empty()) return path;
    std::optional<Unfolder> unfolder;
    if (sorters_.empty()) unfolder.emplace(*this, step_, keys.data(), cost_input_, budget);
    Renaming renaming;
    Ticker ticker(budget);
    for (std::size_t at = step_.key_words; at < path.size(); at += step_.key_words, ticker.tick()) {
      rename(&path[at], renaming);
      if (!unfolder) continue;
      unfolder->follow(&path[at], true);
      std::ranges::copy(unfolder->key(), &path[at]);
    }
    return path;
  }

  [[nodiscard]] std::uint64_t group(const std::uint64_t* key) const override { return order_.group(key); }
  [[nodiscard]] bool subsumes(const std::uint64_t* a, const std::uint64_t* b) const override {
    return order_.subsumes({a}, {b});
  }

  [[nodiscard]] std::span<const Better> directions() const override { return directions_; }
  [[nodiscard]] Value first_time() const override { return order_.first_time(); }

  // A field's slack is its distance from its worst value, plus the steps until a constraint reads it. The square root
  // puts the most urgent field first, unless another has much more to gain.
  [[nodiscard]] double promise(const std::uint64_t* key) const override {
    double sum = 0;
    for (const std::size_t index : ordered_fields_) {
      const KeyField& field = order_.fields()[index];
      const Value value = field.read(key);
      const Range slack = field.better == Better::More ? Range{field.range.min, value} : Range{value, field.range.max};
      sum += std::sqrt(0.5 + distances_[index] + static_cast<double>(spread(slack)));
    }
    return sum;
  }

  [[nodiscard]] std::unique_ptr<Fronts> make_fronts(Budget& budget) const override {
    return std::make_unique<Fronts>(make_fronts_, order_, budget);
  }

 private:
  [[nodiscard]] bool is_represented(const std::uint64_t* key) const {
    return order_.applies_to(key) &&
           (*key != step_.initial_key[0] || !std::ranges::equal(std::span(key, step_.key_words), step_.initial_key));
  }

  bool ask_plug_in(std::uint64_t* key, std::vector<std::uint64_t>& before) const {
    before.assign(key, key + step_.key_words);
    order_.rule().represent(key);
    if (std::ranges::equal(before, std::span(key, step_.key_words))) return false;
    const KeyField& clock = order_.fields()[0];
    if (!step_.well_formed(key) || clock.read(key) != clock.read(before.data()) ||
        step_.untils_met(key) != step_.untils_met(before.data()) ||
        step_.accepting(key) != step_.accepting(before.data())) {
      throw InputError("the dominance plug-in `" + plug_in_ +
                       "` gave a representative with a value out of range, another clock or other goals");
    }
    return true;
  }

  const Step& step_;
  FieldOrder order_;
  std::optional<std::size_t> cost_input_;
  std::vector<double> distances_;
  std::vector<PartSorter> sorters_;
  std::vector<std::size_t> ordered_fields_;
  std::vector<Better> directions_;
  bool ordered_ = false;
  MakeFrontStore make_fronts_;
  std::string plug_in_;
};

}  // namespace

std::shared_ptr<const Dominance> make_dominance(const LaterStep& later, const Step& step, DominanceRule rule,
                                                std::span<const AlikeParts> alike, const DominanceType* type,
                                                std::optional<std::size_t> cost_input) {
  return std::make_shared<Relations>(later, step, std::move(rule), alike, type, cost_input);
}

}  // namespace stcsp::detail
