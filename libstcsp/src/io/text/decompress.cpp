// Reads gzip and zstd as streams. Both formats allow several compressed parts in a row, as a rotated log has them.
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <array>
#include <new>
#include <utility>

#include "io/text/byte_source.hpp"
#include "stcsp/error.hpp"

namespace stcsp::detail {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view bytes;
  std::string_view format;
  char free_bits = 0;  // of the first byte

  // As far as both go.
  [[nodiscard]] bool agrees_with(std::string_view start) const {
    start = start.substr(0, bytes.size());
    return start.empty() || ((start[0] & ~free_bits) == bytes[0] && bytes.substr(1).starts_with(start.substr(1)));
  }
};

// The third begins a skippable frame, which pzstd and others put first.
constexpr std::array kSignatures{Signature{"\x1F\x8B", "gzip"}, Signature{"\x28\xB5\x2F\xFD", "zstd"},
                                 Signature{"\x50\x2A\x4D\x18", "zstd", 0x0F},
                                 Signature{"\xFD\x37\x7A\x58\x5A\0"sv, "xz"}, Signature{"BZh91AY&SY", "bzip2"}};

std::string_view format_of(std::string_view bytes) {
  const auto found = std::ranges::find_if(
      kSignatures, [&](const Signature& it) { return bytes.size() >= it.bytes.size() && it.agrees_with(bytes); });
  return found != kSignatures.end() ? found->format : "";
}

class Codec {
 public:
  virtual ~Codec() = default;
  // Takes from `input` and returns how much of `output` it filled; nothing if the input is damaged.
  virtual std::optional<std::size_t> run(std::string_view& input, std::span<char> output) = 0;

  bool inside_part = false;
};

class GzipCodec final : public Codec {
 public:
  GzipCodec() {
    constexpr int kGzipHeader = 16;
    if (inflateInit2(&stream_, MAX_WBITS + kGzipHeader) != Z_OK) throw std::bad_alloc();
  }
  GzipCodec(const GzipCodec&) = delete;
  GzipCodec& operator=(const GzipCodec&) = delete;
  ~GzipCodec() override { inflateEnd(&stream_); }

  std::optional<std::size_t> run(std::string_view& input, std::span<char> output) override {
    // As gzip does, this allows zero bytes after a part.
    if (!inside_part) input.remove_prefix(std::min(input.size(), input.find_first_not_of('\0')));
    if (!inside_part && input.empty()) return 0;
    const auto room = static_cast<uInt>(std::min<std::size_t>(output.size(), std::size_t{1} << 30));
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
    stream_.avail_in = static_cast<uInt>(input.size());
    stream_.next_out = reinterpret_cast<Bytef*>(output.data());
    stream_.avail_out = room;
    const int status = inflate(&stream_, Z_SYNC_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) return std::nullopt;
    input.remove_prefix(input.size() - stream_.avail_in);
    inside_part = status != Z_STREAM_END;
    if (!inside_part) inflateReset(&stream_);
    return room - stream_.avail_out;
  }

 private:
  z_stream stream_{};
};

class ZstdCodec final : public Codec {
 public:
  ZstdCodec() {
    if (!stream_) throw std::bad_alloc();
    // `zstd --long` asks for a wide window, which takes memory only as it fills.
    ZSTD_DCtx_setParameter(stream_.get(), ZSTD_d_windowLogMax, ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

  std::optional<std::size_t> run(std::string_view& input, std::span<char> output) override {
    if (!inside_part && input.empty()) return 0;
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(stream_.get(), &to, &from);
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_isError(status) != 0) return std::nullopt;
    input.remove_prefix(from.pos);
    inside_part = status != 0;
    return to.pos;
  }

 private:
  std::unique_ptr<ZSTD_DStream, std::size_t (*)(ZSTD_DStream*)> stream_{ZSTD_createDStream(), ZSTD_freeDStream};
};

class Decompressor final : public ByteSource {
 public:
  Decompressor(std::unique_ptr<ByteSource> source, std::string name, Budget& budget)
      : source_(std::move(source)), name_(std::move(name)), budget_(budget) {}

  std::optional<std::size_t> try_read(std::span<char> block, int milliseconds) override {
    while (!decided_) {
      if (!fetch(milliseconds)) return std::nullopt;
      decide();
    }
    if (codec_) return inflate_into(block, milliseconds);
    if (pending_.empty()) return ended_ ? 0 : source_->try_read(block, milliseconds);
    const std::size_t count = pending_.copy(block.data(), block.size());
    pending_.remove_prefix(count);
    return count;
  }

 private:
  static constexpr std::size_t kBlockBytes = std::size_t{1} << 16;

  // Adds to the pending bytes, which are none or the beginning of a signature.
  bool fetch(int milliseconds) {
    const std::size_t kept = pending_.size();
    const std::optional<std::size_t> count = source_->try_read(std::span(buffer_).subspan(kept), milliseconds);
    pending_ = std::string_view(buffer_).substr(0, kept + count.value_or(0));
    ended_ = count == 0;
    return count.has_value();
  }

  void decide() {
    format_ = format_of(pending_);
    const auto may_follow = [&](const Signature& signature) { return signature.agrees_with(pending_); };
    decided_ = ended_ || !format_.empty() || std::ranges::none_of(kSignatures, may_follow);
    if (format_ == "gzip") codec_ = std::make_unique<GzipCodec>();
    if (format_ == "zstd") codec_ = std::make_unique<ZstdCodec>();
    if (!format_.empty() && !codec_) fail("cannot be read; unpack it, or use gzip or zstd");
  }

  // A codec may hold back output, so it runs before each fetch. It runs once only on no input: zstd counts such calls.
  std::optional<std::size_t> inflate_into(std::span<char> block, int milliseconds) {
    for (;; budget_.poll()) {
      if (!starved_) {
        const std::optional<std::size_t> count = codec_->run(pending_, block);
        if (!count) fail("is damaged");
        if (count != 0) return count;
        if (!pending_.empty()) continue;
      }
      starved_ = true;
      if (ended_ && codec_->inside_part) fail("ends too early");
      if (ended_) return 0;
      if (!fetch(milliseconds)) return std::nullopt;
      starved_ = ended_;
    }
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(name_ + ": error: this " + std::string(format_) + " file " + std::string(cause));
  }

  std::unique_ptr<ByteSource> source_;
  std::string name_;
  Budget& budget_;
  std::string buffer_ = std::string(kBlockBytes, '\0');
  std::string_view pending_;
  std::string_view format_;
  std::unique_ptr<Codec> codec_;
  bool decided_ = false;
  bool starved_ = false;
  bool ended_ = false;
};

}  // namespace

bool is_compressed(std::string_view bytes) { return !format_of(bytes).empty(); }

std::unique_ptr<ByteSource> decompressed(std::unique_ptr<ByteSource> source, std::string name, Budget& budget) {
  return std::make_unique<Decompressor>(std::move(source), std::move(name), budget);
}

}  // namespace stcsp::detail
