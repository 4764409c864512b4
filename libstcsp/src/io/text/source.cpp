#include "io/text/source.hpp"

#include <algorithm>

#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

// A generated model may be one line of many megabytes, of which a message shows this much on each side.
constexpr std::size_t kContextBytes = 100;

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

std::size_t character_count(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::count_if(text.begin(), text.end(), continues_character));
}

std::string printable(std::string_view text) {
  std::string shown(text);
  for (char& byte : shown) {
    if (byte == '\t' || byte == '\n') byte = ' ';
    if (static_cast<unsigned char>(byte) < ' ' || byte == '\x7f') byte = '?';
  }
  return shown;
}

struct Location {
  std::size_t line = 0;
  std::size_t column = 0;
  std::string_view before;  // the line up to the place
  std::string_view after;   // the rest of the line
};

Location locate(const Source& source, std::size_t offset) {
  const std::string_view text = source.text;
  const std::string_view head = text.substr(0, offset);
  const std::string_view tail = text.substr(head.size());
  const std::string_view before = head.substr(head.rfind('\n') + 1);
  return {static_cast<std::size_t>(std::count(head.begin(), head.end(), '\n')) + source.first_line,
          character_count(before) + source.first_column, before, tail.substr(0, tail.find('\n'))};
}

std::string underlined(const Location& where, std::size_t length) {
  const std::size_t hidden =
      character_start(where.before, where.before.size() - std::min(where.before.size(), kContextBytes));
  const std::string before = (hidden > 0 ? "..." : "") + printable(where.before.substr(hidden));
  const std::string_view after = where.after.substr(0, character_start(where.after, kContextBytes));
  std::string number = std::to_string(where.line);
  number.insert(0, 5 - std::min<std::size_t>(5, number.size()), ' ');
  const std::size_t width = std::max<std::size_t>(1, character_count(after.substr(0, length)));
  return number + " | " + before + printable(after) + (after.size() < where.after.size() ? "...\n" : "\n") +
         std::string(number.size(), ' ') + " | " + std::string(character_count(before), ' ') + '^' +
         std::string(width - 1, '~');
}

}  // namespace

std::string Source::message(Place place, std::string_view severity, std::string_view cause) const {
  const Location where = locate(*this, place.offset);
  return name + ':' + std::to_string(where.line) + ':' + std::to_string(where.column) + ": " + std::string(severity) +
         ": " + std::string(cause) + '\n' + underlined(where, place.length);
}

void Source::fail(Place place, std::string_view cause) const {
  const Location where = locate(*this, place.offset);
  throw InputError(message(place, "error", cause), where.line, where.column);
}

std::size_t character_start(std::string_view text, std::size_t offset) {
  while (offset > 0 && offset < text.size() && continues_character(text[offset])) --offset;
  return offset;
}

std::string excerpt(std::string_view text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return printable(text);
  return printable(text.substr(0, character_start(text, most_bytes / 2))) + " ... " +
         printable(text.substr(character_start(text, text.size() - most_bytes / 2)));
}

std::string in_quotes(std::string_view text) { return '\'' + excerpt(text) + '\''; }

std::string counted(std::size_t count, std::string_view noun) {
  return with_commas(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

}  // namespace stcsp::detail
