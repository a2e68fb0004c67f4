#include <algorithm>
#include <array>

#include <gasworks/runtime/vector/x86.hpp>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace gasworks::detail {

#if defined(__x86_64__)
namespace {

/// Walks two sorted lists in blocks, and moves on in the one whose block ends lower.
template <std::size_t width>
struct BlockWalk {
  [[gnu::always_inline]] bool step() {
    // The next blocks' last values are loaded early and chosen by a conditional move: a branch here would be
    // a coin toss, and compilers make one of any plainer form.
    const std::uint64_t left_next = left[std::min(left_at + 2 * width, left_length) - 1];
    const std::uint64_t right_next = right[std::min(right_at + 2 * width, right_length) - 1];
    asm("cmp %[right_last], %[left_last]\n"
        "cmovbe %[left_step], %[left_at]\n"
        "cmovbe %[left_next], %[left_last]\n"
        "cmovae %[right_step], %[right_at]\n"
        "cmovae %[right_next], %[right_last]\n"
        : [left_at] "+&r"(left_at), [left_last] "+&r"(left_last), [right_at] "+&r"(right_at),
          [right_last] "+&r"(right_last)
        : [left_step] "r"(left_at + width), [left_next] "r"(left_next), [right_step] "r"(right_at + width),
          [right_next] "r"(right_next)
        : "cc");
    return left_at < left_length && right_at < right_length;
  }

  const std::uint32_t* left;
  std::size_t left_length;
  const std::uint32_t* right;
  std::size_t right_length;
  std::size_t left_at = 0;
  std::size_t right_at = 0;
  std::uint64_t left_last = left[std::min(width, left_length) - 1];
  std::uint64_t right_last = right[std::min(width, right_length) - 1];
};

[[gnu::target("avx512f,avx512vp2intersect,bmi2,popcnt")]] std::size_t merge_vp2intersect(
    const std::uint32_t* left, std::size_t left_length, const std::uint32_t* right, std::size_t right_length,
    std::uint32_t* left_positions, std::uint32_t* right_positions) {
  if (left_length == 0 || right_length == 0) return 0;
  const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const __m512i left_end = _mm512_set1_epi32(static_cast<int>(left_length));
  const __m512i right_end = _mm512_set1_epi32(static_cast<int>(right_length));
  std::size_t found = 0;
  BlockWalk<16> walk{left, left_length, right, right_length};
  do {
    const __m512i left_places = _mm512_add_epi32(lanes, _mm512_set1_epi32(static_cast<int>(walk.left_at)));
    const __m512i right_places = _mm512_add_epi32(lanes, _mm512_set1_epi32(static_cast<int>(walk.right_at)));
    // Past their ends, the blocks hold two different values that no list has.
    const __m512i left_block = _mm512_mask_loadu_epi32(
        _mm512_set1_epi32(-1), _mm512_cmplt_epu32_mask(left_places, left_end), left + walk.left_at);
    const __m512i right_block = _mm512_mask_loadu_epi32(
        _mm512_set1_epi32(-2), _mm512_cmplt_epu32_mask(right_places, right_end), right + walk.right_at);
    __mmask16 left_hits = 0;
    __mmask16 right_hits = 0;
    _mm512_2intersect_epi32(left_block, right_block, &left_hits, &right_hits);
    _mm512_storeu_si512(left_positions + found,
                        _mm512_mask_compress_epi32(left_places, left_hits, left_places));
    _mm512_storeu_si512(right_positions + found,
                        _mm512_mask_compress_epi32(right_places, right_hits, right_places));
    found += static_cast<unsigned>(_mm_popcnt_u32(left_hits));
  } while (walk.step());
  return found;
}

/// For each set of eight lanes, their numbers. Highway 1.0 copies its own such table at each use.
constexpr std::array<std::array<std::uint8_t, 8>, 256> lanes_in_set = [] {
  std::array<std::array<std::uint8_t, 8>, 256> table{};
  for (unsigned set = 0; set < 256; ++set) {
    for (std::uint8_t lane = 0, count = 0; lane < 8; ++lane) {
      if (((set >> lane) & 1U) != 0) table.at(set).at(count++) = lane;
    }
  }
  return table;
}();

#define GASWORKS_AVX2 gnu::target("avx2,bmi2,popcnt")

[[GASWORKS_AVX2]] inline __m256i load(const void* values) {
  return _mm256_loadu_si256(static_cast<const __m256i*>(values));
}
[[GASWORKS_AVX2]] inline __m256i all_lanes(std::size_t value) {
  return _mm256_set1_epi32(static_cast<int>(value));
}

/// All bits set in the lanes that lie past a list's end, when `rest` entries remain.
[[GASWORKS_AVX2]] inline __m256i past_end(std::size_t rest) {
  alignas(64) static constexpr std::array<std::int32_t, 16> window{0,  0,  0,  0,  0,  0,  0,  0,
                                                                   -1, -1, -1, -1, -1, -1, -1, -1};
  return load(window.data() + 8 - std::min<std::size_t>(rest, 8));
}

/// Appends the values of the lanes that hit, and those lanes' numbers plus `first`. Returns their count.
[[GASWORKS_AVX2]] inline unsigned store_hits(__m256i hits, __m256i values, std::size_t first,
                                             std::uint32_t* found_values, std::uint32_t* found_positions) {
  const auto set = static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(hits)));
  const __m256i lanes = _mm256_cvtepu8_epi32(_mm_loadu_si64(&lanes_in_set[set]));
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(found_values), _mm256_permutevar8x32_epi32(values, lanes));
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(found_positions), _mm256_add_epi32(lanes, all_lanes(first)));
  return static_cast<unsigned>(_mm_popcnt_u32(set));
}

/// Minus the count of the values in its half of `others` that are below each lane of `values`.
[[GASWORKS_AVX2]] inline __m256i minus_smaller(__m256i values, __m256i others) {
  return _mm256_add_epi32(_mm256_add_epi32(_mm256_cmpgt_epi32(values, others),
                                           _mm256_cmpgt_epi32(values, _mm256_shuffle_epi32(others, 0x39))),
                          _mm256_add_epi32(_mm256_cmpgt_epi32(values, _mm256_shuffle_epi32(others, 0x4e)),
                                           _mm256_cmpgt_epi32(values, _mm256_shuffle_epi32(others, 0x93))));
}

/// A left value can only equal the right one whose place is the count of smaller right ones.
[[GASWORKS_AVX2]] std::size_t merge_avx2(const std::uint32_t* left, std::size_t left_length,
                                         const std::uint32_t* right, std::size_t right_length,
                                         std::uint32_t* left_positions, std::uint32_t* right_positions) {
  if (left_length == 0 || right_length == 0) return 0;
  std::size_t found = 0;
  BlockWalk<8> walk{left, left_length, right, right_length};
  do {
    // Past their ends the left block holds -1 and the right the largest value, and no list has either.
    const __m256i lefts = _mm256_or_si256(load(left + walk.left_at), past_end(left_length - walk.left_at));
    const __m256i rights = _mm256_or_si256(load(right + walk.right_at),
                                           _mm256_srli_epi32(past_end(right_length - walk.right_at), 1));
    const __m256i places = _mm256_abs_epi32(_mm256_add_epi32(
        minus_smaller(lefts, rights), minus_smaller(lefts, _mm256_permute2x128_si256(rights, rights, 1))));
    found += store_hits(_mm256_cmpeq_epi32(lefts, _mm256_permutevar8x32_epi32(rights, places)),
                        _mm256_add_epi32(places, all_lanes(walk.right_at)), walk.left_at,
                        right_positions + found, left_positions + found);
  } while (walk.step());
  return found;
}

/// Eight loads are faster than the gather instruction on AMD's processors, and on Intel's with new microcode.
[[GASWORKS_AVX2]] inline __m128i gather_four(const std::uint32_t* table, const std::uint32_t* indexes) {
  return _mm_setr_epi32(static_cast<int>(table[indexes[0]]), static_cast<int>(table[indexes[1]]),
                        static_cast<int>(table[indexes[2]]), static_cast<int>(table[indexes[3]]));
}

[[GASWORKS_AVX2]] std::size_t match_avx2(const std::uint32_t* list, std::size_t length,
                                         const std::uint32_t* marks, std::uint32_t base,
                                         std::uint32_t* found_marks, std::uint32_t* found_positions) {
  std::size_t found = 0;
  for (std::size_t first = 0; first < length; first += 8) {
    const __m256i theirs = _mm256_sub_epi32(
        _mm256_set_m128i(gather_four(marks, list + first + 4), gather_four(marks, list + first)),
        all_lanes(base));
    // Only the signs count.
    const __m256i hits = _mm256_xor_si256(_mm256_or_si256(theirs, past_end(length - first)), all_lanes(~0U));
    found += store_hits(hits, theirs, first, found_marks + found, found_positions + found);
  }
  return found;
}

#undef GASWORKS_AVX2

}  // namespace

void add_x86_kernels(std::vector<Kernels>& runnable) {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return;
  for (Kernels& path : runnable) {
    if (path.name == "AVX2") path.match = match_avx2;
    if (path.name == "scalar") continue;
    path.merge = merge_avx2;
    path.merge_width = 8;
  }
  // Intel's processors run it as slow microcode.
  if (__builtin_cpu_supports("avx512vp2intersect") && __builtin_cpu_is("amd")) {
    runnable.insert(runnable.begin(), {"AVX3 with VP2INTERSECT", runnable[0].match, runnable[0].sort_distinct,
                                       merge_vp2intersect, 16});
  }
}
#else
void add_x86_kernels(std::vector<Kernels>& /*runnable*/) {}
#endif

}  // namespace gasworks::detail
