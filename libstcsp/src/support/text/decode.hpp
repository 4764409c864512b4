// Turns files as people save them into one plain form.
#pragma once

#include <string>

#include "support/budget.hpp"
#include "support/text/source.hpp"

namespace stcsp::detail {

// A file name between double quotes may hold a dash or a no-break space that must stay as it is.
enum class QuotedText : bool { Simplify, Keep };

// Reads UTF-8, UTF-16, UTF-32 or Windows-1252 (and so Latin-1), with any line ends. The text of the result is UTF-8
// with `\n`, without byte-order marks, and with plain spaces, minus signs and quotes for typographic ones.
// Throws InputError for a file that is too large or is not text.
Source decode_text(std::string name, std::string bytes, Budget& budget, QuotedText quoted = QuotedText::Simplify);

}  // namespace stcsp::detail
