#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>

#include <cereal/cereal.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>

#include <gasworks/runtime/serial/bytes.hpp>

namespace gasworks::detail {

class OutputArchive : public cereal::OutputArchive<OutputArchive, cereal::AllowEmptyClassElision> {
 public:
  explicit OutputArchive(Bytes& target) : cereal::OutputArchive<OutputArchive, 1>(this), bytes_(&target) {}
  Bytes& bytes() { return *bytes_; }

 private:
  Bytes* bytes_;
};

/// Unlike cereal's own binary archive, this checks a container's length before it is resized.
class InputArchive : public cereal::InputArchive<InputArchive, cereal::AllowEmptyClassElision> {
 public:
  explicit InputArchive(ByteReader& source) : cereal::InputArchive<InputArchive, 1>(this), reader_(&source) {}
  ByteReader& reader() { return *reader_; }

 private:
  ByteReader* reader_;
};

template <class T>
  requires std::is_arithmetic_v<T>
void save(OutputArchive& archive, const T& value) {
  archive.bytes().append(&value, sizeof value);
}

template <class T>
  requires std::is_arithmetic_v<T>
void load(InputArchive& archive, T& value) {
  archive.reader().copy_to(&value, sizeof value);
}

template <class T>
void save(OutputArchive& archive, const cereal::BinaryData<T>& block) {
  archive.bytes().append(block.data, block.size);
}

template <class T>
void load(InputArchive& archive, cereal::BinaryData<T>& block) {
  archive.reader().copy_to(block.data, block.size);
}

template <class T>
void save(OutputArchive& archive, const cereal::SizeTag<T>& tag) {
  archive(tag.size);
}

template <class T>
void load(InputArchive& archive, cereal::SizeTag<T>& tag) {
  archive(tag.size);
  archive.reader().expect(tag.size);
}

template <class T>
void save(OutputArchive& archive, const cereal::NameValuePair<T>& named) {
  archive(named.value);
}

template <class T>
void load(InputArchive& archive, cereal::NameValuePair<T>& named) {
  archive(named.value);
}

/// An archive that lacks the two functions below, and so finds only what a type brings itself.
struct StrictArchive : cereal::OutputArchive<StrictArchive> {};

/// Such a struct travels as its bytes inside a container or another struct too, as it does alone.
template <class T>
concept PlainStruct = std::is_class_v<T> && std::is_trivially_copyable_v<T> &&
                      !cereal::traits::is_output_serializable<T, StrictArchive>::value;

// The archive is tested first, as PlainStruct asks about these very functions for another.
template <std::same_as<OutputArchive> Archive, PlainStruct T>
void save(Archive& archive, const T& value) {
  archive.bytes().append(&value, sizeof value);
}

template <std::same_as<InputArchive> Archive, PlainStruct T>
void load(Archive& archive, T& value) {
  archive.reader().copy_to(&value, sizeof value);
}

}  // namespace gasworks::detail

CEREAL_SETUP_ARCHIVE_TRAITS(gasworks::detail::InputArchive, gasworks::detail::OutputArchive)

namespace gasworks::detail {

/// Trivially copyable types travel as their bytes; all others need cereal's `serialize`.
template <class T>
concept Serialisable =
    std::is_trivially_copyable_v<T> || cereal::traits::is_output_serializable<T, OutputArchive>::value;

/// Writes each in turn, with one check for room where their sizes are known.
template <Serialisable... Fields>
inline void write(Bytes& bytes, const Fields&... fields) {
  if constexpr ((std::is_trivially_copyable_v<Fields> && ...)) {
    [[maybe_unused]] std::byte* next = bytes.extend(((std::is_empty_v<Fields> ? 0 : sizeof(Fields)) + ...));
    const auto put = [&]<class T>([[maybe_unused]] const T& field) {
      if constexpr (!std::is_empty_v<T>)
        std::memcpy(std::exchange(next, next + sizeof(T)), &field, sizeof(T));
    };
    (put(fields), ...);
  } else if constexpr (sizeof...(Fields) == 1) {
    OutputArchive archive(bytes);
    archive(fields...);
  } else {
    (write(bytes, fields), ...);
  }
}

template <Serialisable T>
void read_into(ByteReader& reader, T& value) {
  if constexpr (!std::is_trivially_copyable_v<T>) {
    InputArchive archive(reader);
    archive(value);
  } else if constexpr (std::is_same_v<T, bool>) {
    value = reader.take(1)[0] != std::byte{0};
  } else if constexpr (!std::is_empty_v<T>) {
    reader.copy_to(&value, sizeof value);
  }
}

template <Serialisable T>
T read(ByteReader& reader) {
  T value{};
  read_into(reader, value);
  return value;
}

template <Serialisable T>
Bytes to_bytes(const T& value) {
  Bytes bytes;
  write(bytes, value);
  return bytes;
}

template <Serialisable T>
T from_bytes(const Bytes& bytes) {
  ByteReader reader(bytes);
  return read<T>(reader);
}

}  // namespace gasworks::detail
