// Reads a log or table row by row, and keeps only a small part of it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/csv/wide_marks.hpp"
#include "io/text/byte_source.hpp"
#include "io/text/decode.hpp"

namespace stcsp::detail {

// A line, or several if a quoted cell spans them.
struct Record {
  std::string_view text;  // without the last line end
  std::uint64_t line = 0;
};

// In each call `separator` says where a cell, and so a quote, may begin. It is 0 while that is not known.
class RecordReader {
 public:
  // Decompresses and decodes the bytes.
  RecordReader(std::string name, std::unique_ptr<ByteSource> bytes, Budget& budget);
  // The records are parts of the source, which comes from decode_table() and must outlive the reader.
  RecordReader(const Source& source, Budget& budget);

  // Is called when the input has been silent for a moment. If it returns false, the input ends there.
  std::function<bool()> on_silence;
  // Whether a quoted cell may span lines in a record that starts like a comment.
  bool comments_may_be_rows = false;

  // Returns false at the end. The record lasts until the next call.
  bool next(Record& record, char separator);
  // Calls `visit` with the records after the last one that are at hand, until it returns false. Those are at least
  // 32 KiB if the input has them ready.
  void look_ahead(char separator, const std::function<bool(const Record&)>& visit) const;
  // Goes back before the last record, and waits for more text. Returns false, and does neither, if none will come.
  bool retry_with_more(const Record& last);

  // Throws InputError, and underlines `part` of the record.
  [[noreturn]] void fail(const Record& record, std::string_view part, std::string_view cause) const;

 private:
  struct Position {
    std::size_t offset = 0;
    std::uint64_t line = 1;
  };

  // Returns false if no whole record is at hand.
  bool take(Position& position, Record& record, char separator) const;
  bool fetch(int milliseconds);
  void wait();

  std::string name_;
  Budget& budget_;
  Ticker ticker_;
  std::unique_ptr<ByteSource> bytes_;
  TextDecoder decoder_;
  WideMarks marks_;
  std::vector<char> block_;
  std::string buffer_;
  std::string_view text_;  // the whole lines of the buffer
  Position position_;
  bool ended_ = false;
  bool abandoned_ = false;
};

// Decodes the whole file of a table. Throws InputError.
Source decode_table(std::string name, std::string bytes, Budget& budget);

}  // namespace stcsp::detail
