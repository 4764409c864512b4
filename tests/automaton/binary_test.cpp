// The .stcsp format.
#include <oneapi/tbb/global_control.h>

#include <sstream>

#include "automaton/formats/binary/block.hpp"
#include "automaton/formats/notation.hpp"
#include "harness/automaton_checks.hpp"
#include "harness/models.hpp"
#include "harness/program.hpp"
#include "support/parallel.hpp"

namespace stcsp::testing {
namespace {

std::string binary_of(const Automaton& automaton) {
  std::ostringstream out;
  write_automaton(out, automaton, Format::Stcsp);
  return out.str();
}

Automaton from_bytes(const std::string& bytes) {
  std::istringstream in(bytes);
  return read_automaton(in, "in.stcsp");
}

std::string binary_refusal(const std::string& bytes) {
  return refusal_of([&] { from_bytes(bytes); });
}

std::string saved_binary() { return read_file(source_path("tests/automaton/fixtures/everything-v1.stcsp")); }

// One state over x in [0, 2], whose edges lead to `target` and have these fields, whether they are valid or not.
std::string file_with_edges(const std::vector<Range>& ranges, std::uint64_t target = 0) {
  const std::vector<Variable> variables{{"x", {0, 2}}};
  const detail::LabelLayout layout = detail::LabelLayout::for_any_box(variables);
  detail::StateRun run{variables, &layout, 0, {1}, {0, ranges.size()}};
  for (const Range& range : ranges) {
    run.targets.push_back(target);
    layout.write(&run.labels.emplace_back(), {&range, 1});
  }
  detail::Budget budget;
  detail::TextBuffer bytes;
  const detail::Notation notation = detail::binary_notation();
  notation.header(bytes, {variables, 1});
  notation.states(bytes, run, budget);
  notation.footer(bytes, {variables, 1});
  return std::string(bytes.view());
}

TEST(Binary, ReadsVersion1WithAllThatJsonHas) {
  EXPECT_EQ(text_of(from_bytes(saved_binary())), read_file(source_path("tests/automaton/fixtures/everything.json")));
}

TEST(Binary, AcceptsWhatJsonAcceptsAndKeepsIt) {
  int accepted = 0;
  for_seeds(300, [&](Random& random) {
    const std::vector<Variable> variables = random_variables(random);
    const Table table = random.percent(30) ? random_table(random, variables) : random_graph(random, variables, false);
    const Automaton automaton = to_automaton(random, table, random.percent(30));
    if (table.is_weak() && table.trimmed().size() == table.size()) {
      EXPECT_EQ(text_of(from_bytes(binary_of(automaton))), text_of(automaton));
      ++accepted;
    } else {
      EXPECT_THAT(binary_refusal(binary_of(automaton)), HasSubstr("in.stcsp: error: state "));
    }
  });
  EXPECT_GT(accepted, 60);
  EXPECT_EQ(text_of(from_bytes(binary_of(Automaton()))), text_of(Automaton()));
}

TEST(Binary, RefusesEdgesThatJsonRefuses) {
  EXPECT_EQ(from_bytes(file_with_edges({{0, 0}, {1, 2}})).edge_count(), 2U);
  EXPECT_THAT(binary_refusal(file_with_edges({{0, 0}, {3, 3}})), HasSubstr("outside its range"));
  EXPECT_THAT(binary_refusal(file_with_edges({{2, 1}})), HasSubstr("range for 'x' is empty"));
  EXPECT_THAT(binary_refusal(file_with_edges({{0, 0}}, std::uint64_t{1} << 32)), HasSubstr("no state 4294967296"));
  EXPECT_THAT(binary_refusal(file_with_edges({{1, 1}, {0, 0}, {1, 1}})), HasSubstr("edges 0 and 2 overlap"));
  EXPECT_THAT(binary_refusal(file_with_edges({{0, 1}, {1, 2}})), HasSubstr("edges 0 and 1 overlap"));
  EXPECT_THAT(binary_refusal(file_with_edges({})), HasSubstr("dead end"));
}

TEST(Binary, RefusesEveryChangedByteAndEveryCut) {
  const std::string whole = saved_binary();
  for (std::size_t place = 0; place < whole.size(); ++place) {
    std::string changed = whole;
    changed[place] = static_cast<char>(changed[place] ^ 1 << place % 8);
    EXPECT_THAT(binary_refusal(changed), HasSubstr("in.stcsp")) << place;
    EXPECT_THAT(binary_refusal(whole.substr(0, place)), HasSubstr("in.stcsp")) << place;
  }
  EXPECT_THAT(binary_refusal(whole + '\n'), HasSubstr("after its end"));
  EXPECT_THAT(binary_refusal(std::string(whole).replace(8, 1, "\2")), HasSubstr("not 2"));
}

TEST(Binary, SkipsAnUnknownChunkOnlyIfItsKindIsLowerCase) {
  constexpr std::size_t kEndChunkBytes = 18;
  const auto with_chunk = [](char kind) {
    detail::TextBuffer chunk;
    detail::put_chunk(chunk, kind, "from a later release");
    return saved_binary().insert(saved_binary().size() - kEndChunkBytes, chunk.view());
  };
  EXPECT_EQ(from_bytes(with_chunk('x')).state_count(), 3U);
  EXPECT_THAT(binary_refusal(with_chunk('X')), HasSubstr("cannot read the chunk"));
}

TEST(Binary, TheBytesDependOnTheAutomatonAloneAndNotOnItsPacking) {
  // The first state is free, so what the source fixes elsewhere differs among its edges.
  const Model model = parse_model("var x : [0, 40]; var d : [1, 3]; var free : [5, 9]; next x == (x * d + 1) % 41;");
  const Automaton solved = solve(model).automaton;
  EXPECT_EQ(binary_of(solved), binary_of(from_json(text_of(solved))));
  EXPECT_EQ(binary_of(minimize(solved)), binary_of(minimize(from_json(text_of(solved)))));
  EXPECT_EQ(text_of(from_bytes(binary_of(minimize(solved)))), text_of(minimize(solved)));
}

TEST(ConcurrentBinary, ManyBlocksAreTheSameBytesOnAnyThreads) {
  const tbb::global_control cap(tbb::global_control::max_allowed_parallelism, 4);
  const Model model = parse_model(flags_text(13));
  const Automaton automaton = solve(model, {.threads = 1}).automaton;
  std::string alone;
  detail::in_arena(1, [&] { alone = binary_of(automaton); });
  EXPECT_LT(alone.size(), automaton.edge_count());
  detail::in_arena(4, [&] {
    std::ostringstream streamed;
    EXPECT_EQ(write_solutions(streamed, model, Format::Stcsp).statistics.transitions, automaton.edge_count());
    EXPECT_TRUE(streamed.str() == alone);
    EXPECT_TRUE(binary_of(from_bytes(alone)) == alone);
  });
}

}  // namespace
}  // namespace stcsp::testing
