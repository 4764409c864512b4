// Random models that are symmetric or monotone, or that miss by one constraint.
#pragma once

#include <initializer_list>
#include <string>

#include "harness/random.hpp"

namespace stcsp::testing {

class DominanceModels {
 public:
  explicit DominanceModels(property::Random& random) : random_(random) {}

  // Clients with a state and a flag, some shared variables, and rules that treat all clients alike.
  std::string symmetric(bool spoiled) {
    std::string text = "const N = " + number(2, 4) + ";\n";
    text += "var who : [0, N - 1]; var op : [0, 2]; var a[N] : [0, 2]; var b[N] : bool; var g : [0, 2];\n";
    text += "first g == 0;\nnext g == " + shared_value() + ";\n";
    text += pick({"forall i in 0..N-1 { first a[i] == 0; first b[i] == 0; }\n",
                  "forall i in 0..N-1 { first a[i] == i % 3; first b[i] == (i eq 1); }\n"});
    const std::string pointer = pointer_rules();
    text += pointer;
    const auto mine = [&] { return !pointer.empty() && random_.percent(30) ? std::string("p eq i") : own_condition(); };
    text += "forall i in 0..N-1 {\n  next a[i] == (if who eq i and " + mine();
    text += " then " + pick({"op", "((a[i] + 1) % 3)", "g", "(min (2, a[i] + 1))"}) + " else if " + mine();
    text += " then " + pick({"a[i]", "a[i]", "0", "a[who]"}) + " else a[i]);\n";
    text += "  next b[i] == (if who eq i then (" + mine() + ") else " + pick({"b[i]", "b[i]", "(b[i] and op ne 2)"});
    text += ");\n}\n";
    for (int count = 0; count < 2; ++count) {
      text +=
          pick({"", "", "op eq 1 -> a[who] ne 2;\n", "sum (b) <= 2;\n", "b[who] -> op ne 0;\n", "next who != who;\n",
                "sum (a) <= N + 1;\n", "forall i in 0..N-1 { a[i] eq 2 -> next a[i] ne 1; }\n"});
    }
    if (spoiled) {
      text += pick({"a[0] != 2;\n", "a[0] <= a[1];\n", "b[N - 1] -> g ne 1;\n", "who eq 1 -> op ne 0;\n",
                    "eventually b[1];\n", "who le 1 or g ne 1;\n", "next who >= who or op eq 2;\n",
                    "sum (a) eq N and g eq 2 -> b[0];\n"});
    }
    return text +
           question({"eventually all (i in 0..N-1) (a[i] eq 2);\n", "eventually sum (a) eq N and all (b);\n",
                     "forall i in 0..N-1 { eventually a[i] eq 1 and b[i]; }\n", "eventually a[who] eq 2 and g eq 1;\n",
                     "g ne 2 until sum (a) ge 3;\n"},
                    {"always eventually b[who];\n", "always eventually sum (a) eq 2;\nalways eventually g eq 0;\n"},
                    {"op + 1", "a[who]", "op - b[who]", "sum (b)", spoiled ? "who" : "2 - a[who] + g",
                     spoiled ? "a[0]" : "1"});
  }

  // A walk on a ring that uses up and gains two resources.
  std::string monotone(bool spoiled) {
    std::string text =
        "arr drain : " + numbers(0, 3) + "; arr gain : " + numbers(0, 2) + "; arr price : " + numbers(0, 4);
    text += ";\nvar op : [0, 2]; var use : [0, 2]; var x : [0, 4]; var fuel : [0, 7]; var wear : [0, 5];\n";
    text += "first x == 0; first fuel == " + number(3, 7) + "; first wear == 0;\n";
    text +=
        "next x == " + pick({"(x + op) % 5", "min (4, x + op)", "(if op eq 2 then 0 else (min (4, x + op)))"}) + ";\n";
    text +=
        pick({"next fuel == min (7, fuel + gain[x]) - drain[op];\n",
              "next fuel == (if x eq 2 then 7 else fuel) - op;\n", "next fuel <= fuel - op + gain[x];\n",
              "next fuel == fuel + use - drain[x];\n", "next fuel == min (7, fuel / 2 + 2 * use + gain[x]) - op;\n"});
    text += pick({"next wear == max (0, wear + op - use);\n", "next wear == (if op eq 0 then 0 else (wear + 1));\n",
                  "next wear == wear + op - use;\n", "next wear == (wear + use) % 6;\n",
                  "next wear == max (wear, drain[x]);\n"});
    text += pick({"", "use <= gain[x];\n", "op eq 2 -> fuel ge 3;\n", "wear <= fuel + 2;\n", "op + use <= 2;\n",
                  "op eq 1 or next op eq 1 or next next op eq 1;\n"});
    if (spoiled) {
      text += pick({"fuel != 4;\n", "x eq 3 -> fuel le 4;\n", "op eq 2 -> wear ge 2;\n", "(fuel + wear) % 4 != 3;\n",
                    "eventually fuel eq 1;\n", "fuel eq 7 and wear eq 0 and x eq 4 -> op eq 0;\n"});
    }
    return text + question({"eventually x eq 4;\n", "eventually x eq 3 and fuel ge 5;\n",
                            "eventually x eq 1;\neventually x eq 4;\n", "wear le 3 until x eq 3 and next x eq 4;\n"},
                           {"always eventually x eq 3;\n", "always eventually op eq 2;\nalways eventually x eq 0;\n"},
                           {"price[x] + op", "use", "wear + op", "price[x] + 2 * op - use",
                            spoiled ? "fuel" : "7 - fuel", spoiled ? "5 - wear" : "1"});
  }

 private:
  std::string pick(std::initializer_list<const char*> texts) { return random_.one_of(texts); }
  std::string number(int least, int most) { return std::to_string(random_.between(least, most)); }
  std::string numbers(int least, int most) {
    std::string text;
    for (int count = 0; count < 5; ++count) text.append(count == 0 ? "{" : ", ").append(number(least, most));
    return text + "}";
  }

  std::string own_condition() {
    return pick(
        {"op eq 0", "op ne 1", "b[i]", "not b[i]", "a[i] ne 1", "g eq op", "a[i] le g", "not any (b)", "sum (a) le 2"});
  }
  std::string shared_value() {
    return pick({"g", "a[who]", "(if op eq 2 then a[who] else g)", "(g + b[who]) % 3", "max (a)",
                 "(if all (b) then 0 else op)"});
  }
  // None; one that is always in use; one that is 0 while it is not; one that is reset while in use; one with a `none`.
  std::string pointer_rules() {
    const char* const zero_while_unused =
        "var q : [0, N - 1]; var held : bool; first q == 0; first held == 0; let p = if held then q else N;\n"
        "next held == (op eq 1 or (held and op ne 2));"
        " next q == (if op eq 1 then who else if op eq 2 then 0 else q);\n";
    return pick(
        {"", "", "var p : [0, N - 1]; first p == 0; next p == (if op eq 1 then who else p);\n", zero_while_unused,
         "var p : [0, N - 1]; first p == 0; next p == (if op eq 1 then who else if op eq 2 then 0 else p);\n",
         "var p : [0, N]; first p == N; next p == (if op eq 1 and p eq N then who else if op eq 2 then N else p);\n"});
  }
  std::string question(std::initializer_list<const char*> goals, std::initializer_list<const char*> recurring,
                       std::initializer_list<const char*> costs) {
    std::string text = random_.percent(25) ? pick(recurring) : "";
    if (random_.percent(20)) return text;
    text += pick(goals);
    return random_.percent(50) ? text + "minimize " + pick(costs) + ";\n" : text;
  }

  property::Random& random_;
};

}  // namespace stcsp::testing
