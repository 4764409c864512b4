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
  EXPECT_EQ(rows_from("1,2\n1,two\n"), "2:3: error: 'two' is not a number");
  EXPECT_EQ(rows_from(",2\n1,2\n"), "1:1: error: expected a number, but this cell is empty");
  EXPECT_EQ(rows_from("1,2\n1,2,3\n"), "2:1: error: this row has 3 cells, but the table has 2 columns");
  EXPECT_EQ(rows_from("from,to\n"), "1:1: error: the file has no row that is all numbers");
  EXPECT_EQ(rows_from("1,\"2\n"), "1:3: error: this quote is never closed");
  EXPECT_TRUE(contains(rows_from("1,\"1,000\"\n"), "'1,000' is ambiguous"));
  EXPECT_TRUE(contains(rows_from("1;1.000\n"), "'1.000' is ambiguous"));
  EXPECT_TRUE(contains(rows_from("1,1.23457E+11\n"), "may have been rounded"));
  EXPECT_TRUE(contains(rows_from("1,9223372036854775808\n"), "does not fit in 64 bits"));
}

TEST(SavedTables, ProgramsWriteThemInManyWays) {
  for (const char* bytes : {
           "# a b\n3 -1\n0 2\n",
           "# a b\n3,-1\n% done\n0,2\n// end\n",
           "a,b\nm,kg\n0x3,-1\na,b\nm,kg\nfalse,2\n",
           ",from,to\n0,3,-1\n1,0,2\n",
           ",0,1\n0,3,-1\n1,0,2\n",
           "\"\",\"from\",\"to\"\n\"first\",3,-1\n\"second\",0,2\n",
           "\"from\" \"to\"\n\"1\" 3 -1\n\"2\" 0 2\n",
           "id,B (kg),A,Remarks\n7,-1,3,fine\n9,2,0,\n",
           "b;cost;a\n-1;1,5;3\n2;n/a;0\n",
           "# t a b\n5 3 -1\n9 0 2\n",
           "Moves of a and b\n3,-1\n0,2\n",
           "Moves of a and b\n3 -1\n0 2\n",
       }) {
    EXPECT_EQ(rows_from(bytes), "{(3, -1), (0, 2)};") << bytes;
  }
}

TEST(SavedTables, RowsThatCannotBeMatchedForCertainAreRefused) {
  EXPECT_EQ(rows_from("a,b\nn/a,2\n3,4\n"), "2:1: error: 'n/a' is not a number");
  EXPECT_EQ(rows_from("0,NaN\n3,4\n"), "1:3: error: 'NaN' is not a number");
  EXPECT_EQ(rows_from("#DIV/0!,2\n3,4\n"), "1:1: error: '#DIV/0!' is not a number");
  EXPECT_EQ(rows_from("#N/A,#N/A\n3,4\n"), "1:1: error: '#N/A' is not a number");
  EXPECT_EQ(rows_from("a,b\n1,two\n3,4\n"), "2:3: error: 'two' is not a number");
  EXPECT_TRUE(contains(rows_from("a b\n1 3 4\n5 3 4\n"), "a row index only if it counts up by 1"));
  EXPECT_TRUE(contains(rows_from("a,c,d\n1,2,3\n"), "the header has none named 'b'"));
  EXPECT_TRUE(contains(rows_from("t a b z\n1 2 3\n"), "has 3 cells, but the header has 4"));
  EXPECT_TRUE(contains(rows_from("# a b\n1 2\n# b a\n3 4\n"), "another order"));
}

TEST(SavedTables, AHeaderInAnotherOrderGetsAWarningAndChangesNothing) {
  const TemporaryFolder folder;
  folder.write("t.csv", "next_a,a\n1,2\n");
  const Model model = load_model(folder.write("m.csp", kDeclared + "table (a, next a) in \"t.csv\";"));
  EXPECT_EQ(constraints_of(model), "table (a, next a) in {(1, 2)};");
  ASSERT_EQ(model.warnings().size(), 1U);
  EXPECT_TRUE(contains(model.warnings()[0], "t.csv:1:8: warning: the header has 'a' in column 2, but it is operand 1"));
}

TEST(SavedTables, TwoTablesPickTheirOwnColumnsAndReadNamedValues) {
  const TemporaryFolder folder;
  folder.write("t.csv", "s,a,b\nON,1,2\nidle,3,4\n");
  const std::string tables = "table (b, s) in \"t.csv\"; table (a, b) in \"t.csv\";";
  const std::string text =
      constraints_of(load_model(folder.write("m.csp", kDeclared + "enum S {ON, IDLE}; var s : S;" + tables)));
  EXPECT_TRUE(contains(text, "table (b, s) in {(2, 0), (4, 1)};"));
  EXPECT_TRUE(contains(text, "table (a, b) in {(1, 2), (3, 4)};"));
}

TEST(SavedTables, AnArrayLeavesOutTheNamesOfItsRows) {
  const TemporaryFolder folder;
  const std::string path = folder.write("m.csp", "arr d : \"d.csv\"; var x : [d[0][1], d[1][0]];");
  for (const char* bytes : {"0,5\n7,0\n", ",Oslo,Rome\nOslo,0,5\nRome,7,0\n", ",0,1\n0,0,5\n1,7,0\n",
                            "\"V1\" \"V2\"\n\"1\" 0 5\n\"2\" 7 0\n", "Costs\n6,5\n7,0\n"}) {
    folder.write("d.csv", bytes);
    EXPECT_EQ(load_model(path).variables()[0].range, (Range{5, 7})) << bytes;
  }
}

TEST(SavedTables, AFirstRowWithABadCellIsNotSkippedInSilence) {
  const TemporaryFolder folder;
  const std::string path = folder.write("m.csp", kDeclared + "table (a, b) in \"t.csv\";");
  for (const std::string cell : {"many", "(3)", "3-"}) {
    folder.write("t.csv", "2024 moves\nx1,x2\n0," + cell + "\n1,2\n");
    const Model model = load_model(path);
    ASSERT_EQ(model.warnings().size(), 1U);
    EXPECT_TRUE(
        contains(model.warnings()[0], "t.csv:3:3: warning: this row is skipped as a heading, because '" + cell));
  }
}

TEST(SavedTables, AMissingValueNeverShiftsAnArrayInSilence) {
  const TemporaryFolder folder;
  const std::string text = "arr d : \"d.csv\"; var x : [0, d[1]];";
  const std::string path = folder.write("m.csp", text);
  folder.write("d.csv", "NA\n5\n6\n");
  EXPECT_TRUE(contains(load_model(path).warnings().at(0), "skipped as a heading, because 'NA'"));
  folder.write("d.csv", "5\n\"\"\n6\n");
  EXPECT_TRUE(contains(whole_error(text, {.file_name = path}), "d.csv:2:1: error: expected a number"));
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
