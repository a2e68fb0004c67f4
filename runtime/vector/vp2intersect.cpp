#include <algorithm>

#include <gasworks/runtime/vector/vp2intersect.hpp>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace gasworks::detail {

#if defined(__x86_64__)
namespace {

/// Compares blocks of 16 against 16, and moves on in the list whose block ends lower.
[[gnu::target("avx512f,avx512vp2intersect,bmi2,popcnt")]] std::size_t merge(
    const std::uint32_t* left, std::size_t left_length, const std::uint32_t* right, std::size_t right_length,
    std::uint32_t* left_positions, std::uint32_t* right_positions) {
  if (left_length == 0 || right_length == 0) return 0;
  const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const __m512i left_end = _mm512_set1_epi32(static_cast<int>(left_length));
  const __m512i right_end = _mm512_set1_epi32(static_cast<int>(right_length));
  std::size_t found = 0;
  std::size_t left_at = 0;
  std::size_t right_at = 0;
  std::uint64_t left_last = left[std::min<std::size_t>(15, left_length - 1)];
  std::uint64_t right_last = right[std::min<std::size_t>(15, right_length - 1)];
  do {
    const __m512i left_places = _mm512_add_epi32(lanes, _mm512_set1_epi32(static_cast<int>(left_at)));
    const __m512i right_places = _mm512_add_epi32(lanes, _mm512_set1_epi32(static_cast<int>(right_at)));
    // Past their ends, the blocks hold two different values that no list has.
    const __m512i left_block = _mm512_mask_loadu_epi32(
        _mm512_set1_epi32(-1), _mm512_cmplt_epu32_mask(left_places, left_end), left + left_at);
    const __m512i right_block = _mm512_mask_loadu_epi32(
        _mm512_set1_epi32(-2), _mm512_cmplt_epu32_mask(right_places, right_end), right + right_at);
    __mmask16 left_hits = 0;
    __mmask16 right_hits = 0;
    _mm512_2intersect_epi32(left_block, right_block, &left_hits, &right_hits);
    _mm512_storeu_si512(left_positions + found,
                        _mm512_mask_compress_epi32(left_places, left_hits, left_places));
    _mm512_storeu_si512(right_positions + found,
                        _mm512_mask_compress_epi32(right_places, right_hits, right_places));
    found += static_cast<unsigned>(_mm_popcnt_u32(left_hits));

    // The next blocks' last values are loaded early and chosen by a conditional move: a branch here would be
    // a coin toss, and compilers make one of any plainer form.
    const std::uint64_t left_next = left[std::min(left_at + 31, left_length - 1)];
    const std::uint64_t right_next = right[std::min(right_at + 31, right_length - 1)];
    asm("cmp %[right_last], %[left_last]\n"
        "cmovbe %[left_step], %[left_at]\n"
        "cmovbe %[left_next], %[left_last]\n"
        "cmovae %[right_step], %[right_at]\n"
        "cmovae %[right_next], %[right_last]\n"
        : [left_at] "+&r"(left_at), [left_last] "+&r"(left_last), [right_at] "+&r"(right_at),
          [right_last] "+&r"(right_last)
        : [left_step] "r"(left_at + 16), [left_next] "r"(left_next), [right_step] "r"(right_at + 16),
          [right_next] "r"(right_next)
        : "cc");
  } while (left_at < left_length && right_at < right_length);
  return found;
}

}  // namespace

decltype(Kernels::merge) vp2intersect_merge() {
  // Intel's processors run it as slow microcode.
  return __builtin_cpu_supports("avx512vp2intersect") && __builtin_cpu_is("amd") ? merge : nullptr;
}
#else
decltype(Kernels::merge) vp2intersect_merge() { return nullptr; }
#endif

}  // namespace gasworks::detail
