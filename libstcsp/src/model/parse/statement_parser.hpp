// Reads declarations and constraints, and has each expanded as soon as it is whole.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "model/parse/expression_parser.hpp"
#include "model/parse/named_file.hpp"
#include "stcsp/model.hpp"

namespace stcsp::detail {

class StatementParser {
 public:
  // Reads the first of `model.sources` into `model`.
  StatementParser(ModelData& model, const ParseOptions& options, Budget& budget);

  void parse();

 private:
  struct Block {
    std::uint32_t loops = 0;
    Place brace;
  };

  // A file that an `include` has interrupted.
  struct OuterFile {
    Lexer::Position resume;
    std::optional<FileIdentity> identity;
  };

  void parse_file();
  void statement();
  void include();
  [[nodiscard]] bool at_keyword(Word word);
  void constraint();
  void regular(Instruction post);
  Form relation(Prefix prefix, Op& top);
  Form implication(Place arrow);
  bool goal(bool may_last);
  void cost();
  void open_block();
  void close_block();

  // In declarations.cpp.
  void definition(bool constant);
  Token start_declaration();
  void variable(bool local);
  std::uint16_t declared_range(Variable& variable);
  void enumeration();
  void constant_array();
  void array_file(NamedArray& array);
  void align_entries(NamedArray& array);
  void array_entries(NamedArray& array, std::size_t depth);
  Folded constant_now(Role role);
  void check_dimensions(std::size_t count) const;
  void check_defines() const;
  void record_lets();

  ParseContext in_;
  Lexer& lexer_ = in_.lexer;
  ExpressionParser expressions_{in_};
  std::map<std::string, Decimal> defines_;
  std::vector<std::string>* unused_defines_;
  std::vector<std::string_view> const_names_;
  std::vector<std::pair<Place, std::uint32_t>> lets_;  // the name and the slot of each outside all loops
  std::vector<Block> blocks_;
  std::optional<FileIdentity> file_;  // the one being read; none for a text
  std::vector<OuterFile> outer_files_;
  std::set<FileIdentity> included_;
};

}  // namespace stcsp::detail
