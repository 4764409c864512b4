#include "shrink.hpp"

#include <cstddef>
#include <utility>
#include <vector>

namespace property {
namespace {

class Shrinker {
 public:
  Shrinker(Model model, const std::function<bool(const Model&)>& fails) : best_(std::move(model)), fails_(fails) {}

  Model run() {
    for (progress_ = true; std::exchange(progress_, false);) {
      drop_constraints();
      simplify_expressions();
      drop_variables();
      narrow_domains();
    }
    return best_;
  }

 private:
  template <typename Change>
  bool attempt(Change change) {
    if (tries_left_ == 0) return false;
    --tries_left_;
    Model candidate = best_;
    change(candidate);
    if (!fits_64_bits(candidate) || !fails_(candidate)) return false;
    best_ = std::move(candidate);
    return progress_ = true;
  }

  template <typename T>
  static void erase_at(std::vector<T>& items, std::size_t index) {
    items.erase(items.begin() + static_cast<std::ptrdiff_t>(index));
  }

  // In the order of for_each_expr; null past the last.
  static Expr* nth_expr(Model& model, std::size_t place) {
    Expr* found = nullptr;
    for_each_expr(model, [&](Expr& expr) { found = place-- == 0 ? &expr : found; });
    return found;
  }

  void drop_constraints() {
    for (std::size_t index = best_.constraints.size(); index-- > 0;) {
      if (attempt([&](Model& model) { erase_at(model.constraints, index); })) continue;
      for (std::size_t row = best_.constraints[index].rows.size(); row-- > 1;) {
        attempt([&](Model& model) { erase_at(model.constraints[index].rows, row); });
      }
    }
  }

  bool simplify_expression(std::size_t place, const Expr& original) {
    if (original.op == Op::Number) return false;
    std::vector<Expr> simpler = original.operands;
    simpler.insert(simpler.end(), {number(0), number(1)});
    if (original.op == Op::At && original.number > 0) simpler.push_back(at(original.operands[0], original.number - 1));
    for (const Expr& replacement : simpler) {
      if (attempt([&](Model& model) { *nth_expr(model, place) = replacement; })) return true;
    }
    return false;
  }

  void simplify_expressions() {
    for (std::size_t place = 0; const Expr* expr = nth_expr(best_, place);) {
      if (!simplify_expression(place, Expr(*expr))) ++place;
    }
  }

  [[nodiscard]] bool mentions(Op op, Int value) const {
    bool found = false;
    for_each_expr(best_,
                  [&](const Expr& expr) { found |= expr.op == op && (op != Op::Variable || expr.number == value); });
    return found;
  }

  void drop_variables() {
    if (best_.cells > 0 && !mentions(Op::Element, 0)) attempt([](Model& model) { model.cells = 0; });
    if (!best_.costs.empty() && !mentions(Op::Lookup, 0)) attempt([](Model& model) { model.costs.clear(); });
    for (std::size_t index = best_.domains.size(); index-- > best_.cells;) {
      const auto dropped = static_cast<Int>(index);
      if (best_.domains.size() == 1 || mentions(Op::Variable, dropped)) continue;
      attempt([&](Model& model) {
        erase_at(model.domains, index);
        for_each_expr(model, [&](Expr& expr) { expr.number -= expr.op == Op::Variable && expr.number > dropped; });
      });
    }
  }

  void narrow_domains() {
    for (std::size_t index = best_.cells; index < best_.domains.size(); ++index) {
      const Domain domain = best_.domains[index];
      if (domain.min == domain.max) continue;
      const Int cut = static_cast<Int>((static_cast<__int128>(domain.max) - domain.min + 3) / 4);
      if (attempt([&](Model& model) { model.domains[index].max -= cut; })) continue;
      attempt([&](Model& model) { model.domains[index].min += cut; });
    }
  }

  Model best_;
  const std::function<bool(const Model&)>& fails_;
  std::size_t tries_left_ = 3000;
  bool progress_ = false;
};

}  // namespace

Model shrink(Model model, const std::function<bool(const Model&)>& fails) {
  return Shrinker(std::move(model), fails).run();
}

}  // namespace property
