#include "stcsp/input_file.hpp"

#include "io/text/byte_source.hpp"

namespace stcsp {

struct InputFile::Impl {
  Impl(const std::string& path, const Limits& limits)
      : budget(limits),
        bytes(path == "-" ? detail::decompressed(detail::standard_input_source(), "<stdin>", budget)
                          : detail::decompressed(detail::file_source(path), path, budget)) {}

  detail::Budget budget;
  std::unique_ptr<detail::ByteSource> bytes;
};

InputFile::InputFile(const std::string& path, const Limits& limits) : impl_(std::make_unique<Impl>(path, limits)) {}

InputFile::~InputFile() = default;

std::size_t InputFile::read(std::span<char> block) { return impl_->bytes->read(block, impl_->budget); }

}  // namespace stcsp
