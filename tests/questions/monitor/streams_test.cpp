// Logs that come through a pipe, and inputs that are compressed.
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <zlib.h>
#include <zstd.h>

#include <sstream>

#include "harness/program.hpp"
#include "stcsp/stcsp.hpp"

namespace stcsp::testing {
namespace {

using ::testing::HasSubstr;

constexpr const char* kRisingModel = "var x : [0, 9];\nnext x >= x;\neventually x eq 6;\n";

std::string as_zstd(const std::string& text) {
  std::string packed(ZSTD_compressBound(text.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), text.data(), text.size(), 1));
  return packed;
}

std::string as_gzip(const std::string& text) {
  const TemporaryFolder folder;
  gzFile file = gzopen(folder.path("packed").c_str(), "wb");
  gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
  gzclose(file);
  return folder.read("packed");
}

TEST(CompressedInput, LogsModelsTablesAndAutomataAreRead) {
  const TemporaryFolder folder;
  const std::vector<Variable> variables{{"x", {0, 9}}};
  std::string rows;
  for (int row = 0; row < 40'000; ++row) rows += "7\n";
  for (const auto pack : {as_gzip, as_zstd}) {
    EXPECT_EQ(parse_traces(pack("x\n1\n") + pack(rows), variables).at(0).trace.stem.size(), 40'001U);
    folder.write("t.csv", pack("3\n4\n"));
    const Model model = load_model(folder.write("m.csp", pack("var x : [0, 9]; table (x) in \"t.csv\";")));
    std::ostringstream saved;
    write_automaton(saved, solve(model).automaton);
    EXPECT_EQ(count(load_automaton(folder.write("a.json", pack(saved.str()))), {2}), "4");
    std::istringstream stream(pack(saved.str()));
    EXPECT_EQ(count(read_automaton(stream), {2}), "4");
  }
}

TEST(CompressedInput, ACutOrDamagedFileIsNoShorterLog) {
  for (const auto pack : {as_gzip, as_zstd}) {
    const std::string whole = pack("x\n1\n2\n3\n");
    EXPECT_THAT([&] { parse_traces(whole.substr(0, whole.size() - 2), {{"x"}}); },
                ::testing::ThrowsMessage<InputError>(HasSubstr("ends too early")));
    EXPECT_THAT([&] { parse_traces(whole + "4\n5\n6\n", {{"x"}}); },
                ::testing::ThrowsMessage<InputError>(HasSubstr("is damaged")));
  }
}

class QueryOnStreams : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!file_exists(tool("stcsp-query"))) GTEST_SKIP() << "the tools are off";
    folder.write("m.csp", kRisingModel);
  }

  // The shell keeps the pipe open for writing, so the tool never sees its end.
  Outcome check_open_pipe(const std::string& rows) {
    return run_shell("rm -f log; mkfifo log; exec 3<>log; printf '" + rows + "' >&3; stcsp-query check m.csp log",
                     {.folder = folder.path()});
  }

  TemporaryFolder folder;
};

TEST_F(QueryOnStreams, AViolationIsReportedWhileThePipeIsStillOpen) {
  const Outcome broken = check_open_pipe("x\\n3\\n2\\n");
  EXPECT_EQ(broken.exit_code, 1) << broken;
  EXPECT_THAT(broken.out, HasSubstr("m.csp:2: broken at time 0"));
  const Outcome doomed = check_open_pipe("x\\n3\\n7\\n");
  EXPECT_EQ(doomed.exit_code, 1) << doomed;
  EXPECT_THAT(doomed.out, HasSubstr("at time 1\nlog:3: no solution goes on from there\nm.csp:3: not met so far"));
}

TEST_F(QueryOnStreams, ARowIndexWaitsForItsSecondRow) {
  const Outcome outcome =
      run_shell("(printf 'x\\n1 3\\n'; sleep 0.2; printf '2 '; sleep 0.1; echo 6) | stcsp-query check m.csp -",
                {.folder = folder.path()});
  EXPECT_EQ(outcome.exit_code, 0) << outcome;
}

TEST_F(QueryOnStreams, ACompressedInputNeedsNoExtension) {
  std::ostringstream saved;
  write_automaton(saved, solve(parse_model(kRisingModel)).automaton);
  for (const std::string& text : {std::string(kRisingModel), saved.str()}) {
    folder.write("a.zst", as_zstd(text));
    const Outcome outcome = run_shell("stcsp-query count a.zst --length 1; stcsp-query count - --length 1",
                                      {.input = as_gzip(text), .folder = folder.path()});
    EXPECT_EQ(outcome.out, "7\n7\n") << outcome;
  }
}

}  // namespace
}  // namespace stcsp::testing
