#!/usr/bin/python3
"""Shows what the API reference takes from a header and what it leaves out, and that its check can fail."""

import tempfile
import unittest
from pathlib import Path

import api

INNER = """#pragma once
namespace gasworks {
namespace detail {
struct Secret {};
template <class Lane>
struct Handle {
  Handle(Lane& lane);
  /// Its own.
  const typename Lane::Data& data() const { return {}; }
  Handle<Lane> other() const;
};
}
struct Box;

/// Holds a <thing>.
struct Box {
  explicit Box(int size = {}) : size_(size) {}
  Box(detail::Secret secret);
  detail::Secret& detail();

  /// Doubled.
  int twice() const;

 private:
  int size_;
};
inline int Box::twice() const { return 2 * size_; }
}
"""
FIRST = "#pragma once\n\n// Boxes.\n#include <inner.hpp>\n"
SECOND = "#include <first.hpp>\nnamespace gasworks {\nint area(Box box,\n         int sides = 4);\n}\n"

FIRST_PAGE = r"""# `<first.hpp>`

Boxes.

## `Box`

Holds a \<thing>.

```cpp
struct Box {
  explicit Box(int size = {});

  // Doubled.
  int twice() const;
};
```
"""


class ApiTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.root = Path(folder.name)
        for name, text in [("inner", INNER), ("first", FIRST), ("second", SECOND)]:
            (self.root / f"{name}.hpp").write_text(text)
        self.pages = api.pages(self.root, ["first.hpp", "second.hpp"], {"Handle": "A handle."})

    def test_a_name_stands_under_its_first_header_without_bodies_or_internals(self):
        self.assertEqual(self.pages["api/first.md"], api.NOTICE + FIRST_PAGE)
        area = "# `<second.hpp>`\n\n## `area`\n\n```cpp\nint area(Box box,\n         int sides = 4);\n```\n"
        self.assertEqual(self.pages["api/second.md"], api.NOTICE + area)
        self.assertIn("[`area`](api/second.md#area)", self.pages["api.md"])

    def test_a_handle_shows_its_methods_in_the_programs_types(self):
        methods = "A handle.\n\n```cpp\n// Its own.\nconst Data& data() const;\nHandle other() const;\n```\n"
        self.assertIn(methods, self.pages["api/handles.md"])

    def test_a_renamed_handle_or_a_broken_header_is_an_error(self):
        with self.assertRaisesRegex(SystemExit, "has no class Gone"):
            api.pages(self.root, ["first.hpp"], {"Gone": ""})
        with self.assertRaisesRegex(SystemExit, "absent.hpp"):
            api.pages(self.root, ["absent.hpp"], {})

    def test_a_changed_or_leftover_page_is_out_of_date(self):
        api.write(self.root, self.pages)
        self.assertEqual(api.differences(self.root, self.pages), [])
        self.assertIn("+new", api.differences(self.root, {**self.pages, "api/first.md": "new"}))
        (self.root / "api/old.md").write_text("old")
        self.assertIn("-old", api.differences(self.root, self.pages))


if __name__ == "__main__":
    unittest.main()
