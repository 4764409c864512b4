#include "io/traces/time_column.hpp"

#include "io/csv/cell_values.hpp"
#include "io/text/source.hpp"

namespace stcsp::detail {

std::optional<std::string> TimeColumn::take(std::size_t trace, std::string_view cell, char separator,
                                            const std::function<bool()>& fraction_follows) {
  if (trace >= last_.size()) last_.resize(trace + 1);
  Last& last = last_[trace];
  if (cell.empty()) return "this row has no value for '_time'";
  std::optional<Value> whole = has_timestamps_ ? std::nullopt : plain_integer(cell);
  if (!whole && !has_timestamps_ && is_number(cell)) whole = read_value(cell, {separator}).value;
  if (whole && (!last.stamp || (*whole > last.whole && *whole - 1 == last.whole))) {
    last.whole = *whole;
    last.stamp = {Timestamp::Kind::Number, {static_cast<double>(*whole), static_cast<double>(*whole)}};
    return std::nullopt;
  }
  if (whole && (*whole < last.whole || !fraction_follows())) {
    return "time " + std::to_string(*whole) + " follows time " + std::to_string(last.whole) +
           "; a trace needs one row for each time, in order (if these are timestamps, give the column another name)";
  }
  has_timestamps_ = true;
  return take_stamp(last, cell);
}

std::optional<std::string> TimeColumn::take_stamp(Last& last, std::string_view cell) {
  const std::optional<Timestamp> stamp = read_timestamp(cell);
  if (!stamp) return in_quotes(cell) + " is no number, date or clock time";
  if (last.stamp) {
    const auto earlier = [&] { return in_quotes(last.text.empty() ? std::to_string(last.whole) : last.text); };
    if (!stamp->is_comparable_with(*last.stamp))
      return "the time " + in_quotes(cell) + " cannot be compared with " + earlier();
    for (std::size_t reading = 0; reading < reading_fits_.size(); ++reading) {
      if (!stamp->is_at_or_after(*last.stamp, reading)) reading_fits_[reading] = false;
    }
    if (!reading_fits_[0] && !reading_fits_[1]) {
      return "the time " + in_quotes(cell) + " follows " + earlier() + "; timestamps must not fall";
    }
  }
  last.stamp = stamp;
  last.text = cell;
  return std::nullopt;
}

}  // namespace stcsp::detail
