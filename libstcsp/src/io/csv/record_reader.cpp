#include "io/csv/record_reader.hpp"

#include <algorithm>
#include <utility>

#include "io/csv/cells.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kRecordBlockBytes = std::size_t{1} << 16;
constexpr std::size_t kLookAheadBytes = std::size_t{1} << 15;
constexpr std::size_t kLongestRecord = std::size_t{64} << 20;
constexpr int kSilenceMilliseconds = 30;

bool begins_cell(std::string_view before, char separator) {
  if (separator == ' ') return before.empty() || before.ends_with(' ') || before.ends_with('\t');
  while (before.ends_with(' ') || (before.ends_with('\t') && separator != '\t' && separator != 0))
    before.remove_suffix(1);
  return before.empty() || before.back() == separator ||
         (separator == 0 && kSeparators.find(before.back()) != std::string_view::npos);
}

struct RecordEnd {
  std::size_t line_end = 0;  // npos if the text ends first
  std::size_t open_quote = std::string_view::npos;
};

// `line_end` is the first in the text.
RecordEnd pass_quoted_cells(std::string_view text, std::size_t line_end, char separator) {
  const std::optional<std::string_view> comment = comment_text(text.substr(0, line_end));
  if (comment && !without_blanks(text).starts_with('"')) return {line_end};
  for (std::size_t at = 0; (at = text.substr(0, line_end).find('"', at)) != std::string_view::npos; ++at) {
    if (!begins_cell(text.substr(0, at), separator)) continue;
    const std::size_t close = closing_quote(text, at);
    if (close == std::string_view::npos) return {close, at};
    if (close > line_end) line_end = text.find('\n', close);
    at = close;
  }
  return {line_end};
}

}  // namespace

RecordReader::RecordReader(std::string name, std::unique_ptr<ByteSource> bytes, Budget& budget)
    : name_(std::move(name)),
      budget_(budget),
      ticker_(budget),
      bytes_(decompressed(std::move(bytes), name_, budget)),
      decoder_(name_, QuotedText::Simplify, budget),
      block_(kRecordBlockBytes) {}

RecordReader::RecordReader(const Source& source, Budget& budget)
    : name_(source.name),
      budget_(budget),
      ticker_(budget),
      decoder_(name_, QuotedText::Simplify, budget),
      text_(source.text),
      ended_(true) {}

bool RecordReader::take(Position& position, Record& record, char separator) const {
  const std::string_view rest = text_.substr(position.offset);
  std::size_t end = rest.find('\n');
  const bool has_quote = rest.substr(0, end).find('"') != std::string_view::npos;
  if (has_quote) {
    const RecordEnd found = pass_quoted_cells(rest, end, separator);
    if (found.open_quote != std::string_view::npos && ended_) return false;
    end = found.line_end;
  }
  if (rest.empty() || (end == std::string_view::npos && !ended_)) return false;
  record = {rest.substr(0, end), position.line};
  position.offset += std::min(rest.size(), record.text.size() + 1);
  position.line += 1 + (has_quote ? static_cast<std::uint64_t>(std::ranges::count(record.text, '\n')) : 0);
  return true;
}

bool RecordReader::next(Record& record, char separator) {
  ticker_.tick();
  while (!ended_ && text_.size() - position_.offset < kLookAheadBytes && fetch(0)) {
  }
  while (!abandoned_ && !take(position_, record, separator)) {
    const std::string_view rest = text_.substr(position_.offset);
    if (ended_ && rest.empty()) return false;
    if (ended_ || rest.size() > kLongestRecord) {
      const std::size_t quote = pass_quoted_cells(rest, rest.find('\n'), separator).open_quote;
      if (quote == std::string_view::npos) fail({rest, position_.line}, rest, "this row is longer than 64 MiB");
      fail({rest, position_.line}, rest.substr(quote, 1), "this quote is never closed");
    }
    // A long record is scanned again only once it has doubled.
    const std::size_t doubled = std::min(2 * rest.size(), kLongestRecord + 1);
    wait();
    while (!ended_ && text_.size() - position_.offset < doubled && fetch(0)) {
    }
  }
  return !abandoned_;
}

void RecordReader::look_ahead(char separator, const std::function<bool(const Record&)>& visit) const {
  Position position = position_;
  for (Record record; position.offset - position_.offset < kLookAheadBytes && take(position, record, separator);) {
    if (!visit(record)) return;
  }
}

bool RecordReader::retry_with_more(const Record& last) {
  if (ended_ || text_.size() - position_.offset > kLookAheadBytes) return false;
  position_ = {static_cast<std::size_t>(last.text.data() - text_.data()), last.line};
  wait();
  return true;
}

void RecordReader::wait() {
  for (bool told = false; !abandoned_ && !fetch(kSilenceMilliseconds); told = true) {
    abandoned_ = !told && on_silence && !on_silence();
  }
}

bool RecordReader::fetch(int milliseconds) {
  budget_.poll();
  const std::optional<std::size_t> count = bytes_->try_read(block_, milliseconds);
  if (!count) return false;
  ended_ = *count == 0;
  buffer_.erase(0, std::exchange(position_.offset, 0));
  make_room(buffer_, *count, &budget_);
  const bool is_text = decoder_.decode({block_.data(), *count}, ended_, buffer_);
  text_ = buffer_;
  if (!is_text) fail({text_, position_.line}, text_.substr(text_.size() - 1), kZeroByteFault);
  return true;
}

void RecordReader::fail(const Record& record, std::string_view part, std::string_view cause) const {
  const Place place{static_cast<std::uint32_t>(part.data() - record.text.data()),
                    static_cast<std::uint32_t>(part.size())};
  Source{name_, std::string(record.text), record.line}.fail(place, cause);
}

}  // namespace stcsp::detail
