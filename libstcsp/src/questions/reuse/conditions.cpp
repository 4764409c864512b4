#include "questions/reuse/conditions.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "automaton/names.hpp"
#include "io/text/source.hpp"
#include "stcsp/error.hpp"
#include "support/ranges.hpp"

namespace stcsp::detail::reuse {
namespace {

constexpr std::uint64_t kLatestRestriction = 1'000'000'000;

void require_variable(std::size_t variable, std::size_t count, const char* user) {
  if (variable < count) return;
  throw InputError(std::string(user) + " names variable " + std::to_string(variable) + ", but the model has " +
                   counted(count, "variable") + ", numbered from 0");
}

// The least value of `range` that nothing excludes.
std::optional<Value> first_allowed(Range range, std::size_t variable, std::span<const Restriction> restrictions,
                                   std::span<const Value> taken) {
  for (Value value = range.min; value <= range.max;) {
    std::optional<Value> last_excluded;
    if (std::ranges::binary_search(taken, value)) last_excluded = value;
    for (const Restriction& one : restrictions) {
      if (one.excluded && one.variable == variable && one.values.contains(value)) last_excluded = one.values.max;
    }
    if (!last_excluded) return value;
    if (*last_excluded >= range.max) break;
    value = *last_excluded + 1;
  }
  return std::nullopt;
}

}  // namespace

void fail_on_cost_overflow() { throw InputError("the cost of a plan does not fit in 64 signed bits"); }

Conditions::Conditions(const PlanQuery& query, const std::vector<Variable>& variables, const LabelLayout& layout,
                       Value factor)
    : history_(query.after),
      variables_(variables),
      layout_(layout),
      factor_(factor),
      restrictions_(query.restrictions),
      tables_(variables.size()),
      restricted_times_(history_.size()) {
  for (const Letter& row : history_) require_whole_letter(row, variables.size());
  std::vector<bool> touched(variables.size(), !history_.empty());
  for (const Restriction& one : restrictions_) {
    require_variable(one.variable, variables.size(), "a restriction");
    if (one.time > kLatestRestriction) {
      throw InputError("the time of a restriction must be at most " + with_commas(kLatestRestriction));
    }
    touched[one.variable] = true;
    restricted_times_ = std::max<std::size_t>(restricted_times_, one.time + 1);
  }
  std::ranges::sort(restrictions_, {}, &Restriction::time);
  for (const Prices& prices : query.prices) {
    require_variable(prices.variable, variables.size(), "a table of prices");
    add_table(prices, variables[prices.variable]);
    touched[prices.variable] = true;
  }
  for (std::size_t variable = 0; variable < variables.size(); ++variable) {
    if (touched[variable]) touched_.push_back(variable);
  }
}

void Conditions::add_table(const Prices& prices, const Variable& variable) {
  Table& table = tables_[prices.variable];
  if (table.width != 0) throw InputError(in_quotes(variable.name) + " has two tables of prices");
  const Range values = prices.values.value_or(variable.range);
  const std::size_t width = spread(values) + 1;
  if (values.min > values.max || width == 0 || prices.rows.size() % width != 0) {
    throw InputError("each row of prices for " + in_quotes(variable.name) + " needs one for each value in " +
                     std::to_string(values.min) + ".." + std::to_string(values.max) + ", but the table has " +
                     counted(prices.rows.size(), "price"));
  }
  table = {prices.rows.data(), values, width, prices.rows.size() / width};
  priced_times_ = std::max(priced_times_, table.times);
}

std::vector<Value> Conditions::least_sums() const {
  std::vector<Value> sums(priced_times_ + 1);
  for (std::size_t time = priced_times_; time-- > 0;) {
    Value sum = sums[time + 1];
    for (const std::size_t variable : touched_) {
      const Table& table = tables_[variable];
      if (time >= table.times) continue;
      const auto [least, most] = std::ranges::minmax(std::span(table.rows + time * table.width, table.width));
      sum = add_costs(sum, std::min(Value{0}, scale_cost(factor_ < 0 ? most : least, factor_)));
    }
    sums[time] = sum;
  }
  return sums;
}

bool Conditions::spell_out(std::size_t variable, std::size_t times, Value largest, Value forbidden,
                           std::vector<Value>& cells) const {
  const Range range = range_of(variable);
  const std::size_t width = spread(range) + 1;
  cells.assign(times * width, 0);
  const Table& table = tables_[variable];
  const Range listed = overlap(range, table.values);
  const Value limit = largest / std::abs(factor_);
  for (std::size_t time = 0; time < std::min(times, table.times) && listed.min <= listed.max; ++time) {
    const Value* from = table.rows + time * table.width + spread({table.values.min, listed.min});
    Value* to = cells.data() + time * width + spread({range.min, listed.min});
    for (std::size_t cell = 0; cell <= spread(listed); ++cell) {
      if (from[cell] > limit || from[cell] < -limit) return false;
      to[cell] = from[cell] * factor_;
    }
  }
  for (const Restriction& one : restrictions_) {
    for (std::size_t cell = 0; cell < width && one.variable == variable && one.time < times; ++cell) {
      if (one.values.contains(range.min + static_cast<Value>(cell)) == one.excluded)
        cells[one.time * width + cell] = forbidden;
    }
  }
  return true;
}

Conditions::Moment Conditions::at(std::size_t time, bool priced) const {
  const auto first = std::ranges::lower_bound(restrictions_, time, {}, &Restriction::time);
  const auto end = std::find_if(first, restrictions_.end(), [&](const Restriction& one) { return one.time != time; });
  return {time, {first, end}, priced};
}

std::optional<Conditions::Choice> Conditions::choose(const Moment& moment, std::size_t variable, Range range,
                                                     std::span<const Value> taken) const {
  if (moment.time < history_.size()) {
    range = overlap(range, {history_[moment.time][variable], history_[moment.time][variable]});
  }
  bool has_gaps = !taken.empty();
  for (const Restriction& one : moment.restrictions) {
    if (one.variable != variable) continue;
    has_gaps = has_gaps || one.excluded;
    if (!one.excluded) range = overlap(range, one.values);
  }
  const Table& table = tables_[variable];
  const bool priced = moment.priced && moment.time < table.times;
  std::optional<Choice> best;
  while (range.min <= range.max) {
    const std::optional<Value> value =
        has_gaps ? first_allowed(range, variable, moment.restrictions, taken) : range.min;
    if (!value) break;
    const bool listed = priced && table.values.contains(*value);
    const Value price =
        listed ? scale_cost(table.rows[moment.time * table.width + spread({table.values.min, *value})], factor_) : 0;
    if (!best || price < best->price) best = {*value, price};
    // Outside the table one value is as good as the next.
    if (!priced || *value > table.values.max || *value == range.max) break;
    range.min = std::max(*value + 1, table.values.min);
  }
  return best;
}

std::optional<Value> Conditions::price(const Moment& moment, const std::uint64_t* label) const {
  Value sum = 0;
  for (const std::size_t variable : touched_) {
    const std::optional<Choice> choice = choose(moment, variable, layout_.read(label, variable));
    if (!choice) return std::nullopt;
    sum = add_costs(sum, choice->price);
  }
  return sum;
}

Letter Conditions::letter(const Moment& moment, const std::uint64_t* label) const {
  Letter row(tables_.size());
  for (std::size_t variable = 0; variable < row.size(); ++variable) {
    row[variable] = layout_.variables[variable].min.read(label);
  }
  for (const std::size_t variable : touched_) {
    const Range range = layout_.read(label, variable);
    if (range.min != range.max) row[variable] = choose(moment, variable, range).value_or(Choice()).value;
  }
  return row;
}

}  // namespace stcsp::detail::reuse
