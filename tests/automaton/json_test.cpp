#include <sstream>

#include "harness/automaton_checks.hpp"
#include "harness/program.hpp"

namespace stcsp::testing {
namespace {

std::string saved_strategy() { return read_file(source_path("tests/automaton/fixtures/strategy-v1.json")); }

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  EXPECT_THAT(text, HasSubstr(from));
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string json_refusal(const std::string& text) {
  return refusal_of([&] { from_json(text); });
}

std::string as_utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    for (const int shift : {big_endian ? 8 : 0, big_endian ? 0 : 8}) bytes += static_cast<char>(unit >> shift);
  }
  return bytes;
}

TEST(Json, ReadsAndWritesVersion1) {
  const Automaton automaton = load_automaton(source_path("tests/automaton/fixtures/strategy-v1.json"));
  EXPECT_EQ(automaton.variables(), (std::vector<Variable>{{"order[0]", {-2, 9}}, {"lamp", {0, 1}}}));
  EXPECT_EQ(automaton.strategy(), (Game{{"order[0]"}, false}));
  EXPECT_EQ(automaton.edges(0).at(0).values, (std::vector<Range>{{-2, 8}, {0, 0}}));
  EXPECT_EQ(automaton.after(0, {9, 1}), 1);
  EXPECT_EQ(automaton.after(0, {9, 0}), std::nullopt);
  EXPECT_FALSE(automaton.accepting(0));
  EXPECT_EQ(text_of(automaton), saved_strategy());
}

TEST(Json, AcceptsExactlyTheAutomataThatKeepThePromises) {
  int accepted = 0;
  for_seeds(800, [&](Random& random) {
    const std::vector<Variable> variables = random_variables(random);
    const Table table = random.percent(30) ? random_table(random, variables) : random_graph(random, variables, false);
    const std::string text = text_of(to_automaton(random, table, random.percent(30)));
    if (table.is_weak() && table.trimmed().size() == table.size()) {
      EXPECT_EQ(text_of(from_json(text)), text);
      ++accepted;
    } else {
      EXPECT_THAT(json_refusal(text), HasSubstr("error: state "));
    }
  });
  EXPECT_GT(accepted, 200);
}

TEST(Json, FindsEveryOverlap) {
  int overlapping = 0;
  for_seeds(300, [&](Random& random) {
    Table table({{"x", {0, 4}}, {"y", {0, 3}}, {"z", {0, 3}}});
    table.accepting = {true};
    table.next = {std::vector<int>(table.letters.size(), 0)};
    Row row{true, to_automaton(random, table).edges(0)};
    Range& range = row.edges[random.below(row.edges.size())].values[random.below(3)];
    const Range before = std::exchange(range, {std::max<Value>(0, range.min - 1), range.max});
    overlapping += before != range ? 1 : 0;
    EXPECT_THAT(json_refusal(text_of(automaton_of(table.variables, {row}))),
                HasSubstr(before != range ? "state 0 is not deterministic" : "nothing was refused"));
  });
  EXPECT_GT(overlapping, 100);
}

TEST(Json, NamesThePlaceAndCauseOfAFault) {
  const std::vector<std::vector<std::string>> faults{
      {"stcsp-automaton", "other", "a.json:1:12: error: the format is not"},
      {R"("version": 1)", R"("version": 3)", "reads versions 1 and 2 of the format, not 3"},
      {R"("initial": 0,)", "", R"(lacks the key "initial")"},
      {R"("initial": 0)", R"("initial": 0, "initial": 0)", "comes twice"},
      {R"("initial": 0)", R"("initial": null)", "4:13: error: there are states, so one must be initial"},
      {R"("initial": 0)", R"("initial": 2)", "there is no state 2"},
      {R"("initial": 0)", R"("initial": -1)", "there is no state -1"},
      {R"("initial": 0)", R"("initial": 1)", "6:3: error: state 0 cannot be reached"},
      {R"("to": 1)", R"("to": 2)", "state 2, which does not exist"},
      {R"("to": 1)", R"("to": 4294967297)", "there is no state 4294967297"},
      {"[-2, 8], 0", "[-2, 9], 1", "6:3: error: state 0 is not deterministic: its edges 0 and 1 overlap"},
      {"true", "false", "7:3: error: state 1 is a dead end"},
      {R"(1, "values": [[-2, 9])", R"(0, "values": [[-2, 9])", "not weak"},
      {"[9, 1]", "[9]", "has 1 value for 2 variables"},
      {"[9, 1]", "[9, 2]", "gives 'lamp' a value outside 0..1"},
      {"[9, 1]", "[9.5, 1]", "no fraction"},
      {"[9, 1]", "[9223372036854775808, 1]", "does not fit"},
      {"[-2, 8]", "[8, -2]", "is empty"},
      {"[-2, 8]", "[-2, 3, 8]", "two ends"},
      {"lamp", "order[0]", "a second variable is named"},
      {"lamp", "", "must not be empty"},
      {R"("min": 0)", R"("min": 2)", "is above its max"},
      {R"(["order[0]"])", R"(["o"])", "input 'o' is no variable"},
      {"}]}]}", "}]}]}{", "expected the end of the file"},
  };
  for (const auto& fault : faults) {
    EXPECT_THAT(json_refusal(replaced(saved_strategy(), fault[0], fault[1])), HasSubstr(fault[2]));
  }
  EXPECT_EQ(json_refusal("{\n  \"version\" 1}"),
            "a.json:2:13: error: expected ':'\n"
            "    2 |   \"version\" 1}\n"
            "      |             ^");
}

TEST(Json, RefusesAFileThatIsCutAnywhere) {
  const std::string text = saved_strategy();
  for (std::size_t length = 0; length + 1 < text.size(); ++length) {
    EXPECT_THAT(json_refusal(text.substr(0, length)), StartsWith("a.json:")) << length;
  }
}

TEST(Json, ReadsFilesAsOtherProgramsSaveThem) {
  const std::string text = saved_strategy();
  const std::u16string wide(text.begin(), text.end());
  const std::string deep = std::string(100'000, '[') + std::string(100'000, ']');
  for (const std::string& variant :
       {replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), replaced(text, "\n", ""), replaced(text, " ", "\t"),
        replaced(text, " ", "\u00a0"), replaced(text, "-2", "\u22122"), replaced(text, "9", "9.0"),
        replaced(text, "lamp", "l\\u0061mp"), "\ufeff" + text, as_utf16(u'\ufeff' + wide, false),
        as_utf16(u'\ufeff' + wide, true), as_utf16(wide, false), as_utf16(wide, true),
        replaced(text, "{", R"({"note": {"a": [1.5e-3, null, true, "}\"", {}]}, )"),
        replaced(text, R"("initial")", R"("deep": )" + deep + R"(, "initial")")}) {
    EXPECT_EQ(text_of(from_json(variant)), text);
  }
}

TEST(Json, TakesKeysInAnyOrder) {
  EXPECT_EQ(text_of(from_json(R"({"format": "stcsp-automaton", "initial": 0, "states": [
      {"edges": [{"values": [[0, 8], 0], "to": 0}, {"values": [9, 0], "to": 1}], "accepting": false},
      {"edges": [{"values": [[0, 9], [0, 1]], "to": 1}], "accepting": true}],
      "variables": [{"max": 9, "min": 0, "name": "x"}, {"max": 1, "min": 0, "name": "y"}], "version": 1})")),
            text_of(wait_for_nine()));
}

TEST(Json, KeepsOddNamesAndEmptyAutomata) {
  const std::vector<Variable> odd{{"a\"b\\c \u00e9\U0001F600", {0, 0}}};
  EXPECT_EQ(from_json(text_of(all_streams(odd))).variables(), odd);
  const std::string empty = text_of(Automaton(odd));
  EXPECT_THAT(empty, HasSubstr("\"initial\": null"));
  EXPECT_EQ(from_json(replaced(empty, "\U0001F600", "\\ud83d\\ude00")).variables(), odd);
}

TEST(Json, KeepsTheDecimalPlacesAsDoesTheBinaryForm) {
  const std::vector<Variable> variables{{"t", {150, 300}, {}, 1}};
  const std::string text = text_of(all_streams(variables));
  EXPECT_THAT(text, HasSubstr(R"("min": 150, "max": 300, "places": 1})"));
  EXPECT_EQ(from_json(text).variables(), variables);
  std::ostringstream binary;
  write_automaton(binary, all_streams(variables), Format::Stcsp);
  EXPECT_EQ(from_json(binary.str()).variables(), variables);
  for (const char* places : {"\"places\": 19", "\"places\": -1"})
    EXPECT_THAT(json_refusal(replaced(text, "\"places\": 1", places)), HasSubstr("places"));
}

TEST(Json, JoinsTokensThatSpanTwoBlocks) {
  const std::string text = replaced(saved_strategy(), "lamp", "\U0001F600");
  const std::string ascii = saved_strategy();
  std::u16string wide(ascii.begin(), ascii.end());
  wide.replace(wide.find(u"lamp"), 4, u"\U0001F600");
  for (std::size_t before = 0; before < text.size(); ++before) {
    EXPECT_EQ(text_of(from_json(std::string(65536 - before, ' ') + text)), text);
    if (before < 110 || before > 130) continue;
    EXPECT_EQ(text_of(from_json(as_utf16(std::u16string(32768 - before, u' ') + wide, false))), text);
  }
}

TEST(Json, SaysWhyAFileCannotBeRead) {
  const TemporaryFolder folder;
  EXPECT_THAT(refusal_of([&] { load_automaton(folder.path("none.json")); }), HasSubstr("No such file"));
  EXPECT_THAT(refusal_of([&] { load_automaton(folder.path()); }), HasSubstr("Is a directory"));
}

}  // namespace
}  // namespace stcsp::testing
