// Models and tables as editors and spreadsheets save them.
#include <sys/stat.h>

#include <chrono>

#include "harness/temporary_folder.hpp"
#include "reading.hpp"

namespace stcsp::testing {
namespace {

using namespace std::string_literals;

std::string as_utf16(const std::string& latin1, bool big_endian) {
  std::string bytes;
  for (const char byte : latin1) bytes += big_endian ? std::string{0, byte} : std::string{byte, 0};
  return bytes;
}

std::vector<std::string> saved_forms_of(const std::string& clean) {
  return {replaced(clean, "\n", "\r\n"),
          replaced(clean, "\n", "\r"),
          "\xEF\xBB\xBF" + clean,
          "\xFF\xFE" + as_utf16(replaced(clean, "\n", "\r\n"), false),
          "\xFE\xFF" + as_utf16(clean, true),
          as_utf16(clean, false),
          as_utf16(clean, true),
          replaced(clean, "cafe", "caf\xE9"),
          replaced(clean, "cafe", "caf\u00E9"),
          clean.substr(0, clean.size() - 1),
          clean + "\x1A",
          replaced(clean, " ", "\u00A0"),
          replaced(clean, " ", "\xA0"),
          replaced(clean, "-", "\u2212"),
          replaced(clean, "-", "\u2013")};
}

TEST(SavedModels, EveryFormReadsAsTheCleanOne) {
  for (const std::string& bytes : saved_forms_of("// cafe\nvar x : [-2, 2]; ' cafe\nx - 1 > -2;\n")) {
    const Model model = parse_model(bytes);
    EXPECT_EQ(model.variables(), (std::vector<Variable>{{"x", {-2, 2}}})) << bytes;
    EXPECT_EQ(constraints_of(model), "x - 1 > -2;") << bytes;
  }
}

TEST(SavedModels, ErrorsKeepTheirLineAndColumn) {
  for (const std::string& bytes : saved_forms_of("// cafe\n\nvar x : [-2, y];\n")) {
    EXPECT_TRUE(contains(whole_error(bytes), ":3:14: error: unknown variable 'y'"));
  }
}

TEST(SavedModels, FilesThatAreNotTextAreNamed) {
  EXPECT_TRUE(contains(whole_error("var x\0\0\1"s), "a zero byte: this is not a text file"));
  EXPECT_TRUE(contains(whole_error("PK\x03\x04\x14\0\xFF"s), "a workbook, a document or an archive"));
}

TEST(SavedModels, AMissingFileAndAFolderAreInputErrors) {
  const TemporaryFolder folder;
  EXPECT_THROW(load_model(folder.path("none.csp")), InputError);
  EXPECT_THROW(load_model(folder.path()), InputError);
}

TEST(SavedModels, ASilentPipeDoesNotHoldTheCallPastItsDeadline) {
  const TemporaryFolder folder;
  ASSERT_EQ(::mkfifo(folder.path("pipe").c_str(), 0600), 0);
  const Limits limits{.deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(30)};
  EXPECT_THROW(load_model(folder.path("pipe"), {.limits = limits}), Stopped);
}

// The rows that a table of two columns gets from the file, or the error.
std::string rows_from(const std::string& bytes) {
  const TemporaryFolder folder;
  folder.write("models/data/t.csv", bytes);
  try {
    const Model model = load_model(folder.write("models/m.csp", kDeclared + "table (a, b) in \"data/t.csv\";"));
    return replaced(constraints_of(model), "table (a, b) in ", "");
  } catch (const InputError& error) {
    EXPECT_TRUE(contains(error.what(), "data/t.csv:"));
    return headline(error.what());
  }
}

TEST(SavedTables, EveryEncodingReadsAsTheCleanOne) {
  for (const std::string& bytes : saved_forms_of("cafe, to\n3, -1\n0, 2\n")) {
    EXPECT_EQ(rows_from(bytes), "{(3, -1), (0, 2)};") << bytes;
  }
}

TEST(SavedTables, EveryLayoutReadsAsTheCleanOne) {
  for (const char* bytes : {
           "3,-1\n0,2",
           "\uFEFF3,-1\n0,2\n",
           "from;to\n3;-1\n0;2\n",
           "from\tto\n3\t-1\n0\t2\n",
           "3  -1\n0 2\n",
           "\"from\",\"to\"\n\"3\",\"-1\"\n\"0\",\" 2 \"\n",
           "3.0,-1.00\n0.0,+2\n",
           "3,0;-1,0\n0,0;2,0\n",
           "3.000000000000000000e+00,-1.0e+00\n0e0,2\n",
           "\n\nfrom,to\n\n3,-1\n,\n0,2\n\n,,\n",
           "Moves; made in 2024, by hand\n\nfrom,to\n3,-1\n0,2\n",
           "\"Moves,\nall of them\";\nfrom;to\n3;-1\n0;2\n",
           "sep=|\nfrom|to\n3|-1\n0|2\n",
           "\uFF13,\uFF0D1\n0,2\n",
           "3,-1,,\n0,2,,\n",
       }) {
    EXPECT_EQ(rows_from(bytes), "{(3, -1), (0, 2)};") << bytes;
  }
}

TEST(SavedTables, ABadOrAmbiguousCellIsNamed) {
  EXPECT_EQ(rows_from("1,2\n1,2.5\n"), "2:3: error: '2.5' is not a whole number");
  EXPECT_EQ(rows_from("1.5,2\n1,2\n"), "1:1: error: '1.5' is not a whole number");
  EXPECT_EQ(rows_from("1,2\n1,two\n"), "2:3: error: 'two' is not a number");
  EXPECT_EQ(rows_from(",2\n1,2\n"), "1:1: error: expected a whole number, but this cell is empty");
  EXPECT_EQ(rows_from("1,2\n1,2,3\n"), "2:1: error: this row has 3 cells, but the table has 2 columns");
  EXPECT_EQ(rows_from("from,to\n"), "1:1: error: the file has no row that is all numbers");
  EXPECT_EQ(rows_from("1,\"2\n"), "1:3: error: this quote is never closed");
  EXPECT_TRUE(contains(rows_from("1,\"1,000\"\n"), "'1,000' is ambiguous"));
  EXPECT_TRUE(contains(rows_from("1;1.000\n"), "'1.000' is ambiguous"));
  EXPECT_TRUE(contains(rows_from("1,1.23457E+11\n"), "may have been rounded"));
  EXPECT_TRUE(contains(rows_from("1,9223372036854775808\n"), "does not fit in 64 bits"));
}

TEST(SavedTables, AFirstRowWithABadCellIsNotSkippedInSilence) {
  const TemporaryFolder folder;
  const std::string path = folder.write("m.csp", kDeclared + "table (a, b) in \"t.csv\";");
  for (const std::string cell : {"NaN", "(3)", "3-", "#N/A"}) {
    folder.write("t.csv", "2024 moves\nx1,x2\n0," + cell + "\n1,2\n");
    const Model model = load_model(path);
    ASSERT_EQ(model.warnings().size(), 1U);
    EXPECT_TRUE(
        contains(model.warnings()[0], "t.csv:3:3: warning: this row is skipped as a heading, because '" + cell));
  }
}

TEST(SavedTables, AMissingOneIsReportedWhereTheModelNamesIt) {
  const TemporaryFolder folder;
  const std::string error = whole_error(kDeclared + "table (a) in \"none.csv\";", {.file_name = folder.path("m.csp")});
  EXPECT_TRUE(contains(error, ":2:14: error: cannot read the table '" + folder.path("none.csv") + "': No such file"));
}

TEST(SavedTables, TheirNamesKeepTypographicCharacters) {
  const TemporaryFolder folder;
  folder.write("a\u2013b.csv", "1\n");
  const std::string path = folder.write("m.csp", kDeclared + "table (a) in \u201Ca\u2013b.csv\u201D;");
  EXPECT_EQ(constraints_of(load_model(path)), "table (a) in {(1)};");
}

}  // namespace
}  // namespace stcsp::testing
