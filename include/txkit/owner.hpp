// What the C++ owners share: errors, buffers and memory. txkit.hpp has the conventions.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef TXKIT_OWNER_HPP
#define TXKIT_OWNER_HPP

#include <cstdlib>
#include <initializer_list>
#include <iterator>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "../txkit.h"

namespace txkit {

class Error : public std::runtime_error {
public:
    Error(int32_t status, const char *words) : std::runtime_error(words), status_(status) {}
    int32_t status() const noexcept { return status_; }

private:
    int32_t status_;
};

inline txk_bytes bytes(std::string_view text) noexcept { return {text.data(), text.size()}; }

inline std::string_view view(txk_bytes bytes) noexcept {
    return {static_cast<const char *>(bytes.data), bytes.len};
}

// Holds one message, and grows to the longest.
using Buffer = std::vector<char>;

namespace detail {

// Whether the status is TXK_OK. Throws if it is negative.
inline bool check(int32_t status, const char *words = "") {
    if (status < 0) {
#if defined(__cpp_exceptions)
        throw Error(status, *words ? words : txk_strerror(status));
#else
        (void)words;
        std::abort();
#endif
    }
    return status == TXK_OK;
}

inline bool unless_full(int32_t status) { return status != TXK_E_FULL && check(status); }

// Calls a function whose last parameter is a txk_detail.
template <class Call, class... Args> bool explained(Call call, Args... args) {
    txk_detail detail;
    detail.text[0] = 0;
    return check(call(args..., &detail), detail.text);
}

// Calls a function whose last parameter is its result.
template <class T, class Call, class... Args> std::optional<T> poll(Call call, Args... args) {
    T value;
    return check(call(args..., &value)) ? std::optional<T>(value) : std::nullopt;
}

// The same, for a result that is words.
template <class Call, class... Args> std::string words(Call call, Args... args) {
    return poll<txk_detail>(call, args...)->text;
}

// As `poll`, for a result that is followed by its size.
template <class T, class Call, class... Args> std::optional<T> sized(Call call, Args... args) {
    T value;
    return check(call(args..., &value, sizeof value)) ? std::optional<T>(value) : std::nullopt;
}

// Repeats `call(data, capacity, &len)` until `out` is long enough, and gives the length.
template <class T, class Call> std::optional<size_t> fill(std::vector<T> &out, Call call) {
    for (size_t len = 0;; out.resize(len)) {
        int32_t status = call(out.data(), out.size(), &len);
        if (status != TXK_E_SHORT_BUFFER) return check(status) ? std::optional(len) : std::nullopt;
    }
}

template <class Call> std::optional<std::string_view> message(Buffer &buffer, Call call) {
    auto len = fill(buffer, call);
    return len ? std::optional(std::string_view(buffer.data(), *len)) : std::nullopt;
}

// The same for an array, which ends with just the results.
template <class T, class Call, class... Args> void list(std::vector<T> &out, Call call, Args... args) {
    out.resize(*fill(out, [&](T *data, size_t capacity, size_t *len) { return call(args..., data, capacity, len); }));
}

template <class Call, class Counters> std::vector<txk_metric> metrics(Call call, const Counters &counters) {
    std::vector<txk_metric> found;
    list(found, call, &counters, sizeof counters);
    return found;
}

// Empty for a value that is absent.
inline std::optional<std::string_view> value(txk_bytes bytes) noexcept {
    return bytes.data ? std::optional(view(bytes)) : std::nullopt;
}

template <class T, int32_t (*Destroy)(T *)> class Owner {
public:
    Owner(Owner &&other) noexcept { swap(other); }

    Owner &operator=(Owner &&other) noexcept {
        Owner(std::move(other)).swap(*this);
        return *this;
    }

    ~Owner() {
        // From within its own callback, or while another borrows it, the object is still in use.
        int32_t status = handle_ ? Destroy(handle_) : TXK_OK;
        if (status == TXK_E_BUSY || status == TXK_E_IN_USE) std::abort();
        if (memory_) ::operator delete(memory_, std::align_val_t(align_));
    }

    // NULL once moved from; calls then fail with TXK_E_NULL.
    T *get() const noexcept { return handle_; }

protected:
    template <class Layout, class... Args> explicit Owner(Layout *layout, Args... args) {
        check(layout(args..., &size_, &align_));
        memory_ = ::operator new(size_, std::align_val_t(align_));
    }

    T *handle_ = nullptr;
    void *memory_ = nullptr;
    size_t size_ = 0;

private:
    void swap(Owner &other) noexcept {
        std::swap(handle_, other.handle_);
        std::swap(memory_, other.memory_);
        std::swap(size_, other.size_);
        std::swap(align_, other.align_);
    }

    size_t align_ = 1;
};

template <class Config, class Check, class... Args>
const Config *checked(Check *call, const Config &config, Args... args) {
    explained(call, &config, args...);
    return &config;
}

} // namespace detail
} // namespace txkit

#endif
