#include "normalise/residuals/alphabet.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <unordered_set>
#include <utility>

#include "normalise/terms/linear.hpp"
#include "normalise/terms/walk.hpp"
#include "normalise/thresholds.hpp"
#include "support/bit_field.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kEffortOfATerm = 8;

// A term that the atoms follow from, and values of it that between them show all that it can do to them.
struct Sampled {
  Term term;
  std::vector<Value> values;
};

// Empty if they are too many.
std::vector<Value> all_values(Range range, const Budget& budget) {
  std::vector<Value> values;
  if (spread(range) >= budget.threshold(kMostLetterSamples)) return values;
  for (std::uint64_t place = 0; place <= spread(range); ++place)
    values.push_back(range.min + static_cast<Value>(place));
  return values;
}

bool are_few(std::span<const Sampled> sources, const Budget& budget) {
  std::size_t points = 1;
  for (const Sampled& source : sources) {
    points *= source.values.size();
    if (points == 0 || points > budget.threshold(kMostLetterSamples)) return false;
  }
  return true;
}

class AlphabetBuilder {
 public:
  AlphabetBuilder(Terms& terms, std::span<const Term> atoms, WindowEffort& effort, Budget& budget)
      : terms_(terms), atoms_(atoms), effort_(effort), budget_(budget) {}

  Alphabet run() {
    sources_ = sample_variables();
    if (!are_few(sources_, budget_)) sources_ = sample_atoms();
    if (!are_few(sources_, budget_)) throw TooMuchEffort{};
    std::vector<std::size_t> digits(sources_.size());
    do {
      add_point(digits);
    } while (advance(digits));
    alphabet_.size = letters_.size();
    if (!use_features(telling_atoms()) && !use_features(complete_sources())) throw TooMuchEffort{};
    return std::move(alphabet_);
  }

 private:
  struct Point {
    std::vector<Value> values;  // of the atoms, and then of the sources
    std::size_t letter = 0;
  };

  // A variable that is only compared with constants is sampled at those and beside them.
  std::vector<Sampled> sample_variables() {
    std::map<Term, std::set<Value>> compared_values;
    std::set<Term> computed_with;
    const auto note = [&](Term part, std::optional<Value> limit) {
      if (terms_.kind(part) != Kind::Stream) return;
      std::set<Value>& values = compared_values[part];
      const Range range = terms_.range(part);
      if (!limit) {
        computed_with.insert(part);
      } else if (range.contains(*limit)) {
        values.insert({*limit, *limit - (*limit > range.min), *limit + (*limit < range.max)});
      }
      values.insert(range.min);
    };
    for (const Term atom : atoms_) note(atom, std::nullopt);
    visit_once(atoms_, [&](Term term) {
      effort_.spend(kEffortOfATerm);
      effort_of_a_point_ += kEffortOfATerm;
      if (terms_.kind(term) == Kind::Table) effort_of_a_point_ += terms_.tables[terms_.index(term)].size();
      std::optional<Value> limit;
      for (const Term part : terms_.operands(term)) {
        if (is_comparison(terms_.kind(term)) && terms_.is_constant(part)) limit = terms_.value(part);
      }
      for (const Term part : terms_.operands(term)) note(part, limit);
      return terms_.operands(term);
    });
    std::vector<Sampled> sources;
    sources.reserve(compared_values.size());
    for (const auto& [leaf, values] : compared_values) {
      sources.push_back({leaf, computed_with.contains(leaf) ? all_values(terms_.range(leaf), budget_)
                                                            : std::vector(values.begin(), values.end())});
    }
    return sources;
  }

  // Takes the atoms as independent. That may add letters that never come, which is harmless.
  std::vector<Sampled> sample_atoms() {
    std::vector<Sampled> sources;
    std::unordered_set<Term> negations;
    for (const Term atom : atoms_) {
      if (negations.contains(atom)) continue;
      sources.push_back({atom, all_values(terms_.range(atom), budget_)});
      if (terms_.is_boolean(atom)) negations.insert(terms_.negation(atom));
    }
    return sources;
  }

  bool advance(std::vector<std::size_t>& digits) const {
    for (std::size_t place = 0; place < digits.size(); ++place) {
      if (++digits[place] < sources_[place].values.size()) return true;
      digits[place] = 0;
    }
    return false;
  }

  void add_point(std::span<const std::size_t> digits) {
    effort_.spend(effort_of_a_point_);
    Rewriter evaluated(terms_, budget_, nullptr, Kind::Stream);
    for (std::size_t place = 0; place < digits.size(); ++place) {
      evaluated.define(sources_[place].term, terms_.constant(sources_[place].values[digits[place]]));
    }
    for (std::size_t place = 0; place < digits.size(); ++place) {
      if (!terms_.is_boolean(sources_[place].term)) continue;
      evaluated.define(terms_.negation(sources_[place].term),
                       terms_.constant(1 - sources_[place].values[digits[place]]));
    }
    Point point;
    for (const Term atom : atoms_) point.values.push_back(terms_.value(evaluated(atom)));
    const auto [entry, added] = letters_.try_emplace(point.values, letters_.size());
    effort_.require_at_most(letters_.size(), kMostLetters);
    for (std::size_t place = 0; added && place < atoms_.size(); ++place) {
      alphabet_.values[atoms_[place]].push_back(terms_.constant(point.values[place]));
    }
    point.letter = entry->second;
    for (std::size_t place = 0; place < digits.size(); ++place) {
      point.values.push_back(sources_[place].values[digits[place]]);
    }
    points_.push_back(std::move(point));
  }

  // The places of some atoms that tell all letters apart. Simple ones come first: the step can solve for them.
  std::vector<std::size_t> telling_atoms() {
    std::vector<std::size_t> order(atoms_.size());
    for (std::size_t place = 0; place < order.size(); ++place) order[place] = place;
    std::ranges::stable_sort(order, {}, [&](std::size_t place) { return terms_.height(atoms_[place]); });
    std::vector<std::size_t> telling;
    std::vector<std::size_t> classes(letters_.size());
    std::size_t count = 1;
    for (const std::size_t place : order) {
      std::map<std::pair<std::size_t, Term>, std::size_t> finer;
      const std::vector<Term>& values = alphabet_.values[atoms_[place]];
      for (std::size_t letter = 0; letter < classes.size(); ++letter) {
        classes[letter] = finer.try_emplace({classes[letter], values[letter]}, finer.size()).first->second;
      }
      if (std::exchange(count, finer.size()) < finer.size()) telling.push_back(place);
    }
    return telling;
  }

  // The places of the sources, if every value of theirs was tried.
  [[nodiscard]] std::optional<std::vector<std::size_t>> complete_sources() const {
    std::vector<std::size_t> places;
    for (const Sampled& source : sources_) {
      if (source.values.size() - 1 != spread(terms_.range(source.term))) return std::nullopt;
      places.push_back(atoms_.size() + places.size());
    }
    return places;
  }

  bool use_features(const std::optional<std::vector<std::size_t>>& places) {
    if (!places) return false;
    std::vector<Term> features;
    double combinations = 1;
    for (const std::size_t place : *places) {
      features.push_back(place < atoms_.size() ? atoms_[place] : sources_[place - atoms_.size()].term);
      combinations *= static_cast<double>(spread(terms_.range(features.back()))) + 1;
    }
    if (combinations > static_cast<double>(budget_.threshold(kMostFeatureCombinations))) return false;
    if (!std::ranges::all_of(features, [&](Term feature) { return terms_.overflow_safe(feature); })) return false;
    alphabet_.features = std::move(features);
    std::set<std::vector<Value>> listed;
    for (const Point& point : points_) {
      Alphabet::Reading reading{{}, point.letter};
      for (const std::size_t place : *places) reading.features.push_back(point.values[place]);
      if (listed.insert(reading.features).second) alphabet_.readings.push_back(std::move(reading));
    }
    return true;
  }

  Terms& terms_;
  std::span<const Term> atoms_;
  WindowEffort& effort_;
  Budget& budget_;
  std::size_t effort_of_a_point_ = 0;
  std::vector<Sampled> sources_;
  std::map<std::vector<Value>, std::size_t> letters_;  // by the values of the atoms
  std::vector<Point> points_;
  Alphabet alphabet_;
};

}  // namespace

Alphabet alphabet_of(Terms& terms, std::span<const Term> atoms, WindowEffort& effort, Budget& budget) {
  return AlphabetBuilder(terms, atoms, effort, budget).run();
}

}  // namespace stcsp::detail
