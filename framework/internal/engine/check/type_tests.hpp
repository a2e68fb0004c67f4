#pragma once

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <memory>
#include <string>
#include <type_traits>
#include <typeinfo>
#include <vector>

#include <gasworks/internal/program/histogram.hpp>
#include <gasworks/internal/run_options/options.hpp>
#include <gasworks/runtime/core/function_ref.hpp>

namespace gasworks::detail {

/// All that the tests need of a type, so that they are compiled once and not for each program.
struct TypeOperations {
  const std::type_info* type;
  std::size_t size;
  bool trivial;
  /// The library's collections hold the same whatever their order.
  bool collection;
  /// Constructs a copy, or with no original, the default.
  void (*construct)(void* place, const void* original);
  void (*destroy)(void* value);
  void (*write_to)(Bytes& bytes, const void* value);
  void (*read_from)(ByteReader& reader, void* value);
  // Each of the rest may be null.
  /// Sets the bytes of `mask` that belong to a member.
  void (*mark_members)(unsigned char* mask);
  bool (*equal)(const void* first, const void* second);
  void (*add)(void* total, const void* part);
  void (*make_ready)(void* total);
};

template <class T>
inline constexpr bool is_collection = false;
template <class T>
inline constexpr bool is_collection<Append<T>> = true;
template <class Key, class Count>
inline constexpr bool is_collection<Histogram<Key, Count>> = true;

template <class T, bool combines>
[[gnu::cold]] TypeOperations operations_of() {
  TypeOperations operations{
      &typeid(T),
      sizeof(T),
      std::is_trivially_copyable_v<T>,
      is_collection<T>,
      [](void* place, const void* original) {
        original != nullptr ? new (place) T(*static_cast<const T*>(original)) : new (place) T();
      },
      [](void* value) { std::destroy_at(static_cast<T*>(value)); },
      [](Bytes& bytes, const void* value) { write(bytes, *static_cast<const T*>(value)); },
      [](ByteReader& reader, void* value) { read_into(reader, *static_cast<T*>(value)); }};
#if __has_builtin(__builtin_clear_padding) && __GNUC__ >= 12
  operations.mark_members = [](unsigned char* mask) {
    T value{};
    auto* bytes = reinterpret_cast<unsigned char*>(&value);
    std::memcpy(mask, bytes, sizeof(T));
    std::memset(bytes, 0xff, sizeof(T));
    __builtin_clear_padding(&value);
    std::swap_ranges(bytes, bytes + sizeof(T), mask);
  };
#endif
  // The standard containers declare `==` even where their elements have none, but not as a member.
  if constexpr (requires(const T& value) { value.operator==(value); }) {
    operations.equal = [](const void* first, const void* second) -> bool {
      return *static_cast<const T*>(first) == *static_cast<const T*>(second);
    };
  }
  if constexpr (combines) {
    operations.add = [](void* total, const void* part) {
      *static_cast<T*>(total) += *static_cast<const T*>(part);
    };
    operations.make_ready = [](void* total) { finish(*static_cast<T*>(total)); };
  }
  return operations;
}

/// Tests one of a program's types on the values that it is shown, and throws a ProgramFault.
class TypeTests {
 public:
  /// `role` is the type's name in the program, such as "Gather".
  TypeTests(const char* role, const TypeOperations& operations, const CheckOptions& options);
  TypeTests(const TypeTests&) = delete;
  TypeTests& operator=(const TypeTests&) = delete;
  ~TypeTests();

  /// `place()` says where the value was met, such as "vertex 5".
  void test(const void* value, FunctionRef<std::string()> place);

 private:
  class Value;

  void test_serialisation(const Value& value, FunctionRef<std::string()> place) const;
  void test_laws(const Value& value, FunctionRef<std::string()> place) const;
  bool agree(Value first, Value second, std::initializer_list<const Value*> operands) const;
  bool lost_member(const Value& value, const Value& reread) const;
  bool points_inside(const Value& value, std::size_t offset) const;
  Bytes image_of(const Value& value) const;
  std::string title() const;

  const char* role_;
  TypeOperations operations_;
  CheckOptions options_;
  std::vector<unsigned char> members_;
  /// The last few that differed from the one before.
  std::vector<std::unique_ptr<Value>> earlier_;
};

}  // namespace gasworks::detail
