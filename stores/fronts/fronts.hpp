// The structures for fronts that come with the library.
#pragma once

#include "stcsp/dominance.hpp"

namespace stcsp::stores {

std::unique_ptr<FrontStore> make_front_list(const NodeOrder& order, std::pmr::memory_resource* memory);
std::unique_ptr<FrontStore> make_front_tree(const NodeOrder& order, std::pmr::memory_resource* memory);

}  // namespace stcsp::stores
