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
// Cutting a record into cells and showing it in a message take a few copies of it.
constexpr std::size_t kCopiesOfRecord = 3;
constexpr std::string_view kUnclosedQuote = "this quote is never closed";
constexpr int kSilenceMilliseconds = 30;

struct RecordEnd {
  std::size_t line_end = 0;                         // npos if the text ends first
  std::size_t open_quote = std::string_view::npos;  // one that the text does not close
  std::string_view fault{};                         // set if no later text can close it
};

// `line_end` is the first in the text. A cell that spans lines is held to RFC 4180, since it may swallow rows.
RecordEnd pass_quoted_cells(std::string_view text, std::size_t line_end, char separator, bool also_in_comments) {
  if (!also_in_comments && comment_text(text.substr(0, line_end)) && !without_blanks(text).starts_with('"'))
    return {line_end};
  for (std::size_t at = 0; (at = text.substr(0, line_end).find('"', at)) != std::string_view::npos; ++at) {
    if (!begins_cell(text.substr(0, at), separator)) continue;
    const std::size_t close = closing_quote(text, at);
    if (close == std::string_view::npos) return {close, at};
    if (close > line_end) {
      if (!ends_cell(text, close, separator)) return {close, at, kUnclosedQuote};
      if (closing_quote_after_escapes(text, at) != std::string_view::npos)
        return {close, at, R"(this cell ends on its line only if \" stands for a quote; write "" for that)"};
      line_end = text.find('\n', close);
    }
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
      decoder_(name_, TextKind::Table, budget),
      block_(kRecordBlockBytes) {}

RecordReader::RecordReader(const Source& source, Budget& budget)
    : name_(source.name),
      budget_(budget),
      ticker_(budget),
      decoder_(name_, TextKind::Table, budget),
      text_(source.text),
      ended_(true) {}

bool RecordReader::take(Position& position, Record& record, char separator) const {
  const std::string_view rest = text_.substr(position.offset);
  std::size_t end = rest.find('\n');
  const bool has_quote = rest.substr(0, end).find('"') != std::string_view::npos;
  if (has_quote) {
    const RecordEnd found = pass_quoted_cells(rest, end, separator, comments_may_be_rows);
    if (found.open_quote != std::string_view::npos) return false;
    end = found.line_end;
  }
  if (rest.empty()) return false;
  record = {rest.substr(0, end), position.line};
  position.offset += std::min(rest.size(), record.text.size() + 1);
  position.line += 1 + (has_quote ? static_cast<std::uint64_t>(std::ranges::count(record.text, '\n')) : 0);
  return true;
}

bool RecordReader::next(Record& record, char separator) {
  ticker_.tick();
  const auto waiting = [&] { return std::string_view(buffer_).substr(position_.offset); };
  while (!ended_ && waiting().size() < kLookAheadBytes && fetch(0)) {
  }
  while (!abandoned_ && !take(position_, record, separator)) {
    const std::string_view rest = ended_ ? text_.substr(position_.offset) : waiting();
    if (ended_ && rest.empty()) return false;
    const std::string_view lines = text_.substr(position_.offset);
    const RecordEnd found = pass_quoted_cells(lines, lines.find('\n'), separator, comments_may_be_rows);
    if (!found.fault.empty() || ended_ || rest.size() > kLongestRecord) {
      const Record start{rest.substr(0, std::min(found.open_quote, kLongestRecord) + kRecordBlockBytes),
                         position_.line};
      if (found.open_quote == std::string_view::npos)
        fail({rest.substr(0, kRecordBlockBytes), position_.line}, rest, "this row is longer than 64 MiB");
      fail(start, rest.substr(found.open_quote, 1), found.fault.empty() ? kUnclosedQuote : found.fault);
    }
    // A long record is scanned again only once it has doubled.
    const std::size_t doubled = std::min(2 * rest.size(), kLongestRecord + 1);
    wait();
    while (!ended_ && waiting().size() < doubled && fetch(0)) {
    }
  }
  if (!abandoned_ && record.text.size() > kRecordBlockBytes) budget_.admit(kCopiesOfRecord * record.text.size());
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
  const std::size_t whole = text_.size() - position_.offset;
  buffer_.erase(0, std::exchange(position_.offset, 0));
  const std::size_t old = buffer_.size();
  make_room(buffer_, *count, &budget_);
  if (!decoder_.decode({block_.data(), *count}, ended_, buffer_))
    fail({buffer_, position_.line}, std::string_view(buffer_).substr(buffer_.size() - 1), kZeroByteFault);
  const std::size_t last = std::string_view(buffer_).substr(old).rfind('\n');
  const std::size_t end = ended_ ? buffer_.size() : last == std::string_view::npos ? whole : old + last + 1;
  if (end - whole > 2 * kRecordBlockBytes) budget_.admit(end - whole);
  const std::size_t folded_end = marks_.fold(buffer_, whole, end);
  text_ = std::string_view(buffer_).substr(0, folded_end);
  return true;
}

void RecordReader::fail(const Record& record, std::string_view part, std::string_view cause) const {
  const Place place{static_cast<std::uint32_t>(part.data() - record.text.data()),
                    static_cast<std::uint32_t>(part.size())};
  Source{name_, std::string(record.text), record.line}.fail(place, cause);
}

Source decode_table(std::string name, std::string bytes, Budget& budget) {
  Source source = decode_text(std::move(name), std::move(bytes), budget, TextKind::Table);
  WideMarks marks;
  // Piece by piece, so that the limits hold.
  std::string folded;
  make_room(folded, source.text.size(), &budget);
  for (std::string_view rest = source.text; !rest.empty(); budget.poll()) {
    const std::size_t length = std::min(rest.size() - 1, rest.find('\n', kRecordBlockBytes)) + 1;
    folded += rest.substr(0, length);
    marks.fold(folded, folded.size() - length, folded.size());
    rest.remove_prefix(length);
  }
  source.text = std::move(folded);
  return source;
}

}  // namespace stcsp::detail
