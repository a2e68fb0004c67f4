#include <algorithm>
#include <cmath>
#include <utility>

#include <gasworks/internal/engine/check/type_tests.hpp>
#include <gasworks/internal/engine/measure/recorder.hpp>
#include <gasworks/internal/run_options/program_fault.hpp>
#include <gasworks/runtime/core/array.hpp>

namespace gasworks::detail {
namespace {

using Kind = ProgramFault::Kind;

bool same(const Bytes& first, const Bytes& second) { return std::ranges::equal(first.view(), second.view()); }

Bytes sorted(Bytes bytes) {
  std::sort(bytes.data(), bytes.data() + bytes.size());
  return bytes;
}

/// Whether the bytes at `offset`, read as numbers, differ by rounding alone. Whole numbers of a usual size
/// read as denormal or absurdly small ones, which do not count.
template <class Real>
bool rounded_at(std::size_t offset, const Bytes& first, const Bytes& second,
                const std::vector<Bytes>& operands) {
  const auto number = [offset](const Bytes& bytes) {
    Real value = 0;
    if (offset + sizeof value <= bytes.size()) std::memcpy(&value, bytes.data() + offset, sizeof value);
    return static_cast<double>(value);
  };
  double scale = std::max(std::abs(number(first)), std::abs(number(second)));
  for (const Bytes& operand : operands) {
    if (std::isfinite(number(operand))) scale = std::max(scale, std::abs(number(operand)));
  }
  constexpr bool wide = sizeof(Real) == 8;
  // Smaller numbers are most likely integers, read as if they were not.
  constexpr double smallest = wide ? 1e-290 : 1e-30;
  // Far above the rounding of a few additions, and far below any real difference.
  constexpr double tolerance = wide ? 1e-10 : 1e-5;
  return std::isfinite(scale) && scale > smallest &&
         std::abs(number(first) - number(second)) <= scale * tolerance;
}

/// A type's layout is unknown, so each byte that differs must lie in some number that is merely rounded.
bool differ_by_rounding(const Bytes& first, const Bytes& second, const std::vector<Bytes>& operands,
                        bool aligned) {
  if (first.size() != second.size()) return false;
  for (std::size_t byte = 0; byte < first.size(); ++byte) {
    bool explained = first.data()[byte] == second.data()[byte];
    for (std::size_t back = 0; !explained && back < 8 && back <= byte; ++back) {
      const std::size_t offset = byte - back;
      explained = ((!aligned || offset % 8 == 0) && rounded_at<double>(offset, first, second, operands)) ||
                  (back < 4 && offset % 4 == 0 && rounded_at<float>(offset, first, second, operands));
    }
    if (!explained) return false;
  }
  return true;
}

}  // namespace

/// It stands in zeroed memory, so that the bytes which its constructor leaves alone are known.
class TypeTests::Value {
 public:
  Value(const TypeOperations& operations, const void* original)
      : operations_(&operations), memory_(operations.size) {
    operations.construct(memory_.data(), original);
  }
  Value(const Value& other) : Value(*other.operations_, other.get()) {}
  Value& operator=(const Value&) = delete;
  ~Value() { operations_->destroy(get()); }

  unsigned char* get() { return memory_.data(); }
  const unsigned char* get() const { return memory_.data(); }

  Value operator+(const Value& part) const {
    Value total = *this;
    operations_->add(total.get(), part.get());
    return total;
  }
  Bytes written() const {
    Bytes bytes;
    operations_->write_to(bytes, get());
    return bytes;
  }
  /// Throws unless it reads exactly what it wrote.
  Value reread() const {
    const Bytes bytes = written();
    ByteReader reader(bytes);
    Value copy(*operations_, nullptr);
    operations_->read_from(reader, copy.get());
    if (!reader.done()) throw Error("it reads less than it writes");
    return copy;
  }

 private:
  const TypeOperations* operations_;
  Array<unsigned char> memory_;
};

TypeTests::TypeTests(const char* role, const TypeOperations& operations, const CheckOptions& options)
    : role_(role), operations_(operations), options_(options), members_(operations.size, 0xff) {
  if (operations.mark_members != nullptr) operations.mark_members(members_.data());
}

TypeTests::~TypeTests() = default;

std::string TypeTests::title() const {
  return std::string("`") + role_ + "` (" + name_of_type(*operations_.type) + ")";
}

Bytes TypeTests::image_of(const Value& value) const {
  Bytes bytes = value.written();
  for (std::size_t byte = 0; operations_.trivial && byte < bytes.size(); ++byte)
    bytes.data()[byte] &= std::byte{members_[byte]};
  return bytes;
}

void TypeTests::test(const void* value, FunctionRef<std::string()> place) {
  auto copy = std::make_unique<Value>(operations_, value);
  if (options_.serialisation && !operations_.trivial) test_serialisation(*copy, place);
  if (!options_.combiners || operations_.add == nullptr || operations_.collection) return;
  test_laws(*copy, place);
  if (!earlier_.empty() && same(image_of(*earlier_.back()), image_of(*copy))) return;
  // Associativity needs two earlier values; a third gives it more than one pair.
  constexpr std::size_t kept_values = 3;
  if (earlier_.size() == kept_values) earlier_.erase(earlier_.begin());
  earlier_.push_back(std::move(copy));
}

/// A member that `serialize` leaves out has its default bytes again after reading.
bool TypeTests::lost_member(const Value& value, const Value& reread) const {
  const Value fresh(operations_, nullptr);
  for (std::size_t first = 0; first < operations_.size; first += 4) {
    bool changed = false;
    bool is_default = true;
    for (std::size_t byte = first; byte < std::min(first + 4, operations_.size); ++byte) {
      changed |= ((value.get()[byte] ^ fresh.get()[byte]) & members_[byte]) != 0;
      is_default &= ((reread.get()[byte] ^ fresh.get()[byte]) & members_[byte]) == 0;
    }
    if (changed && is_default && !points_inside(fresh, first)) return true;
  }
  return false;
}

/// A short string points into itself, so these bytes depend on where the value stands.
bool TypeTests::points_inside(const Value& value, std::size_t offset) const {
  std::uintptr_t word = 0;
  offset -= offset % sizeof word;
  if (offset + sizeof word <= operations_.size) std::memcpy(&word, value.get() + offset, sizeof word);
  return word - reinterpret_cast<std::uintptr_t>(value.get()) < operations_.size;
}

void TypeTests::test_serialisation(const Value& value, FunctionRef<std::string()> place) const {
  std::string cause;
  try {
    // A further copy sheds the spare capacity that reading may have left.
    const Value first_reading = value.reread();
    const Value reread(operations_, first_reading.get());
    if (operations_.equal != nullptr) {
      if (operations_.equal(value.get(), value.get()) && !operations_.equal(value.get(), reread.get()))
        cause = "the value that is read is not equal to the one written";
    } else if (!same(sorted(value.written()), sorted(reread.written()))) {
      cause = "the value that is read is not the one written";
    } else if (operations_.mark_members != nullptr && !operations_.collection && lost_member(value, reread)) {
      cause = "`serialize` leaves out a member; if that is meant, give the type a member `operator==`";
    }
  } catch (const std::exception& error) {
    cause = error.what();
  }
  if (!cause.empty())
    throw ProgramFault(Kind::serialisation,
                       title() + " does not survive serialisation at " + place() + ": " + cause);
}

bool TypeTests::agree(Value first, Value second, std::initializer_list<const Value*> operands) const {
  operations_.make_ready(first.get());
  operations_.make_ready(second.get());
  if (operations_.equal != nullptr && operations_.equal(first.get(), second.get())) return true;
  const Bytes one = image_of(first);
  const Bytes other = image_of(second);
  std::vector<Bytes> images;
  for (const Value* operand : operands) images.push_back(image_of(*operand));
  if (differ_by_rounding(one, other, images, operations_.trivial)) return true;
  // A hash table writes its entries in an order that means nothing, and which changes as it is read.
  return !operations_.trivial && same(sorted(one), sorted(other)) &&
         !(same(one, image_of(first.reread())) && same(other, image_of(second.reread())));
}

void TypeTests::test_laws(const Value& value, FunctionRef<std::string()> place) const {
  const auto fail = [&](Kind kind, const char* law) {
    throw ProgramFault(kind, title() + " is not " + law + ", with a value met at " + place());
  };
  for (const auto& other : earlier_) {
    if (!agree(value + *other, *other + value, {&value, other.get()}))
      fail(Kind::not_commutative, "commutative: a += b and b += a differ");
  }
  for (std::size_t index = 1; index < earlier_.size(); ++index) {
    const Value& first = *earlier_[index - 1];
    const Value& second = *earlier_[index];
    if (!agree((first + second) + value, first + (second + value), {&first, &second, &value}))
      fail(Kind::not_associative, "associative: (a += b) += c and a += (b += c) differ");
  }
}

}  // namespace gasworks::detail
