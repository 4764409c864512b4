// Random rows with awkward remarks, written as RFC 4180 says.
#include "harness/automaton_checks.hpp"

namespace stcsp::testing {
namespace {

std::string random_remark(Random& random) {
  std::string remark;
  for (std::size_t parts = random.below(5); parts > 0; --parts) {
    remark += random.one_of<const char*>(
        {",",      ";",      "\t",     "|",      " ",      "\"",     "\"",     "\n",     "\r\n",   "\\",
         "#",      "%",      "//",     "'",      "5",      "7,8",    "x",      "y",      "ok",     "NA",
         "\uFF0C", "\uFF1B", "\uFF02", "\uFF03", "\u201C", "\u201D", "\u00A0", "\u2028", "\u200B", "\u3000"});
  }
  return remark;
}

std::string as_field(const std::string& text, bool always_quoted) {
  if (!always_quoted && text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string field = "\"";
  for (const char byte : text) field.append(byte == '"' ? 2 : 1, byte);
  return field + '"';
}

TEST(RandomRemarks, EveryRowComesBackOrTheFileIsRefused) {
  constexpr std::size_t kLogs = 4000;
  const std::vector<Variable> variables{{"x", {0, 99}}, {"y", {0, 99}}};
  std::size_t refused = 0;
  for_seeds(kLogs, [&](Random& random) {
    std::vector<std::string> header{"x", "y", "note"};
    if (random.percent(50)) header.emplace_back("tag");
    random.shuffle(header);
    const bool always_quoted = random.percent(25);
    const char* const line_end = random.percent(50) ? "\r\n" : "\n";
    std::string log;
    const auto write_row = [&](const std::vector<std::string>& cells) {
      for (const std::string& cell : cells)
        log += as_field(cell, always_quoted) + (&cell == &cells.back() ? line_end : ",");
    };
    write_row(header);
    std::vector<Letter> rows(1 + random.below(5));
    for (Letter& row : rows) {
      row = {random.between(0, 99), random.between(0, 99)};
      std::vector<std::string> cells = header;
      for (std::string& cell : cells)
        cell = cell.size() == 1 ? std::to_string(row[cell == "x" ? 0 : 1]) : random_remark(random);
      write_row(cells);
    }
    for (const Comments comments : {Comments::Error, Comments::Read}) {
      try {
        EXPECT_EQ(parse_traces(log, variables, "t.csv", {}, {comments}).at(0).trace.stem, rows) << log;
      } catch (const InputError&) {
        refused += comments == Comments::Read ? 1 : 0;
      }
    }
  });
  EXPECT_LT(refused, kLogs / 50);
}

}  // namespace
}  // namespace stcsp::testing
