// The tools among mounts, other users, redirected streams and the programs that read their files.
#include <unistd.h>

#include "stcsp/error.hpp"
#include "stcsp/formats.hpp"
#include "tools/solve/solve_tool.hpp"

namespace stcsp::testing {
namespace {

class Surroundings : public SolveTool {
 protected:
  // The standard output of a script, which stops at its first failure.
  [[nodiscard]] std::string output_of(const std::string& script) const {
    const Outcome outcome = run_shell("set -e\n" + script, here());
    EXPECT_EQ(outcome.exit_code, 0) << outcome;
    return outcome.out;
  }
  [[nodiscard]] bool works(const std::string& script) const { return run_shell(script, here()).exit_code == 0; }
  [[nodiscard]] std::string automaton() const { return run({"goal.csp", "-o", "-"}).out; }
};

// `guest` runs a copy of the solver as user 65534, who is also in group 100.
class OtherUsers : public Surroundings {
 protected:
  void SetUp() override {
    if (geteuid() != 0 || !works(guest + "--version")) GTEST_SKIP() << "this needs root, to act as another user";
  }

  const std::string guest =
      "chmod 755 . && chmod 644 goal.csp && cp \"$(command -v stcsp-solve)\" solve && "
      "ASAN_OPTIONS=detect_leaks=0 setpriv --reuid 65534 --regid 65534 --groups 100 ./solve ";
};

TEST_F(Surroundings, AResultReachesABindMountedFile) {
  if (!works("unshare --map-root-user --mount true")) GTEST_SKIP() << "this needs a mount namespace";
  folder.write("outer.json", std::string(5000, 'x'));
  folder.write("inner.json", "");
  EXPECT_EQ(output_of("unshare --map-root-user --mount bash -ec "
                      "'mount --bind outer.json inner.json; stcsp-solve goal.csp -o inner.json >&2'; ls -A | grep -c "
                      "stcsp- || true"),
            "0\n");
  EXPECT_EQ(folder.read("outer.json"), automaton());
}

TEST_F(Surroundings, AResultThatCannotTakeItsNameIsKeptUnderAnother) {
  OutputFile file(folder.path("result"));
  file.stream() << "whole";
  folder.write("result/in-the-way", "");
  try {
    file.commit();
    FAIL();
  } catch (const InputError& error) {
    const std::string message = error.what();
    const std::size_t start = message.rfind(" in '") + 5;
    EXPECT_EQ(read_file(message.substr(start, message.size() - start - 1)), "whole");
  }
}

TEST_F(OtherUsers, AResultReachesTheirFileInAStickyFolderOrAClosedOne) {
  for (const std::string mode : {"1777", "755"}) {
    EXPECT_EQ(output_of("mkdir -p out; chmod " + mode +
                        " out; echo old >out/a.json; chown 0:100 out/a.json; chmod 664 out/a.json\n" + guest +
                        "goal.csp -o out/a.json >&2; stat -c '%u %g %a' out/a.json; ls -A out"),
              "0 100 664\na.json\n");
    EXPECT_EQ(folder.read("out/a.json"), automaton());
  }
}

TEST_F(OtherUsers, AReplacedFileKeepsItsGroup) {
  for (const std::string group : {"100", "123"}) {
    EXPECT_EQ(output_of("mkdir -p -m 777 out; echo old >out/a.json; chown 0:" + group +
                        " out/a.json; chmod 666 out/a.json\n" + guest +
                        "goal.csp -o out/a.json >&2; stat -c '%g %a' out/a.json"),
              group + " 666\n");
    EXPECT_EQ(folder.read("out/a.json"), automaton());
  }
}

TEST_F(Surroundings, AReplacedFileKeepsItsAccessListAndGainsNone) {
  if (!works("touch a.json b.json && chmod 600 a.json && setfacl -m u:65534:rw a.json && setfacl -d -m u:123:rw .")) {
    GTEST_SKIP() << "this needs setfacl, and a file system with access lists";
  }
  const std::string before = output_of("getfacl a.json b.json");
  EXPECT_EQ(output_of("for name in a b; do stcsp-solve goal.csp -o $name.json >&2; done; getfacl a.json b.json"),
            before);
}

TEST_F(Surroundings, TheSummaryStaysOutOfStandardOutputUnderAnyName) {
  for (const std::string name : {"/dev/fd/1", "/proc/self/fd/1", "/dev/stdout"}) {
    EXPECT_EQ(run({"goal.csp", "-o", name}).out, automaton());
    EXPECT_EQ(output_of("stcsp-solve goal.csp --stats " + name + " | grep -c satisfiable || true"), "0\n");
    EXPECT_EQ(output_of("stcsp-query control goal.csp --inputs x -o " + name + " || true"), "");
  }
}

TEST_F(Surroundings, AnOptionIsNeverTakenForAMissingValue) {
  expect_refusal({"goal.csp", "--stats=", "--plan"}, "--stats needs a value");
  expect_refusal({"goal.csp", "--stats", "--plan"}, "--stats needs a value");
  expect_refusal({"-o", "--threads=2", "goal.csp"}, "-o needs a value");
  EXPECT_FALSE(file_exists(folder.path("--plan")));
  EXPECT_FALSE(works("stcsp-query convert goal.csp -o --minimize"));
}

TEST_F(Surroundings, AnIgnoredInterruptStaysIgnored) {
  // Opening the pipe waits for the solver, which has set its handlers by then.
  EXPECT_EQ(output_of("mkfifo slow.csp; trap '' INT; stcsp-solve slow.csp --exists &\n"
                      "{ kill -INT $!; cat goal.csp; } >slow.csp; wait $!"),
            "satisfiable\n");
}

TEST_F(Surroundings, AFolderNamedDotIsNotGraphviz) {
  EXPECT_TRUE(
      holds_text(output_of("mkdir -p bin/dot; PATH=$PWD/bin:$PATH stcsp-solve goal.csp --format svg"), "</svg>"));
}

TEST_F(Surroundings, GraphvizDrawsTensOfThousandsOfEdgesBetweenTwoStates) {
  folder.write("same.csp", "var x : [0, 32800]; var y : [0, 32800]; x == y;");
  EXPECT_EQ(output_of("stcsp-solve same.csp --format dot | dot -Tsvg | grep -c '>x=[0-9]* y=[0-9]*<'"), "32801\n");
}

TEST_F(Surroundings, NumbersBeyondMiniZincOrGecodeGetAWarning) {
  const auto converted = [&](const std::string& range) {
    return output_of("echo 'var x : " + range +
                     ";' | stcsp-query convert - --format mzn --length 1 2>&1 | grep -i warning || true");
  };
  EXPECT_EQ(converted("[-2147483646, 2147483646]"), "");
  EXPECT_TRUE(holds_text(converted("[0, 2147483647]"),
                         "warning: Gecode reads no number past 2,147,483,646, and the range of 'x'"));
  EXPECT_TRUE(holds_text(converted("[0, 2147483647]"), "% Warning: Gecode"));
  EXPECT_TRUE(holds_text(converted("[-9223372036854775808, 0]"), "warning: MiniZinc cannot read"));
}

TEST_F(Surroundings, ALatin1NameIsWrittenBackAsUtf8) {
  std::string json = automaton();
  folder.write("latin.json", json.replace(json.find("\"x\""), 3, "\"\xE9t\xC3\xA9\""));
  EXPECT_TRUE(holds_text(output_of("stcsp-query convert latin.json --format json"), "\"\xC3\xA9t\xC3\xA9\""));
}

TEST_F(Surroundings, TheDefaultThreadsAreTheUsableCores) {
  EXPECT_EQ(output_of("STCSP_CORES=3 stcsp-solve goal.csp --stats - | grep threads"), "  \"threads\": 3,\n");
}

TEST_F(Surroundings, WaterOnAMapIsCrossedOnlyFromWater) {
  folder.write("lake.map", "type octile\nheight 1\nwidth 5\nmap\n.WWW.\n");
  EXPECT_TRUE(works("stcsp-gen map lake.map 1 0 3 0 | stcsp-solve - --exists"));
  EXPECT_EQ(output_of("stcsp-gen map lake.map 0 0 4 0 | stcsp-solve - --exists || true"), "unsatisfiable\n");
}

}  // namespace
}  // namespace stcsp::testing
