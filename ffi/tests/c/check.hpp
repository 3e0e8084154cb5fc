// Assertions for the C++ tests.
#ifndef CHECK_HPP
#define CHECK_HPP

#include <cstring>
#include <txkit.hpp>
#include <type_traits>

#include "check.h"

using Values = std::vector<std::optional<std::string_view>>;

template <class... Owners>
constexpr bool move_only = ((std::is_nothrow_move_constructible_v<Owners> && std::is_nothrow_move_assignable_v<Owners> &&
                             !std::is_copy_constructible_v<Owners> && !std::is_copy_assignable_v<Owners>)&&...);

template <class Call> static bool throws(int32_t status, const char *words, Call call) {
    try {
        call();
    } catch (const txkit::Error &error) {
        return error.status() == status && strstr(error.what(), words);
    }
    return false;
}

#endif
