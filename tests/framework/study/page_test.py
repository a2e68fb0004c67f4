"""Opens a report in headless Chromium, which is driven over a pipe and can resolve no host."""

import json
import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

from commands import CommandTest, main

SKIPPED = 77
CHROMIUM = shutil.which("chromium")


class Browser:
    def __init__(self, profile):
        their_input, self.output = os.pipe()
        our_input, their_output = os.pipe()
        flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage", "--remote-debugging-pipe"]
        offline = ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]
        # The protocol's pipes must be descriptors 3 and 4.
        command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null', "sh", CHROMIUM, *flags, *offline]
        self.process = subprocess.Popen(
            [*command, f"--user-data-dir={profile}", "about:blank"], stdin=their_input, stdout=their_output, stderr=subprocess.DEVNULL
        )
        os.close(their_input)
        os.close(their_output)
        self.input, self.unread, self.events, self.session = our_input, b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Runtime", "Log", "Network"):
            self.call(domain + ".enable")

    def close(self):
        os.close(self.output)
        self.process.wait(30)
        os.close(self.input)

    def receive(self):
        while b"\0" not in self.unread:
            more = os.read(self.input, 1 << 16)
            assert more, "Chromium ended"
            self.unread += more
        message, self.unread = self.unread.split(b"\0", 1)
        return json.loads(message)

    def call(self, method, **params):
        os.write(self.output, json.dumps({"id": 1, "method": method, "params": params, **self.session}).encode() + b"\0")
        while "id" not in (message := self.receive()):
            self.events.append(message)
        return message["result"]

    def seen(self, *methods):
        return [event["params"] for event in self.events if event["method"] in methods]

    def wait_for(self, method, **wanted):
        while not any(wanted.items() <= params.items() for params in self.seen(method)):
            self.events.append(self.receive())

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        self.wait_for("Page.loadEventFired")

    def value(self, expression):
        return self.call("Runtime.evaluate", expression=expression, returnByValue=True, userGesture=True)["result"].get("value")

    def complaints(self):
        self.value("0")  # lets pending events arrive
        return self.seen("Runtime.exceptionThrown", "Runtime.consoleAPICalled", "Log.entryAdded")


CHARTS = """Object.fromEntries([...document.querySelectorAll("figure")].map(figure => {
  const frame = figure.querySelector("svg").getBoundingClientRect();
  const texts = [...figure.querySelectorAll("text")];
  const outside = text => (box => box.left < frame.left || box.right > frame.right || box.top < frame.top ||
                                  box.bottom > frame.bottom)(text.getBoundingClientRect());
  return [figure.id, {axes: [...figure.querySelectorAll(".axis-title")].map(title => title.textContent),
                      marks: [...figure.querySelectorAll('path[stroke="#0072b2"]')].length,
                      cut: texts.filter(outside).map(text => text.textContent),
                      words: texts.map(text => text.textContent).join(" ")}];
}))"""


class PageTest(CommandTest):
    def test_the_report_in_a_browser(self):
        name = "<script>.txt"
        (self.folder / "g.txt").rename(self.folder / name)
        self.shell(f"gasworks study pagerank '{name}' --simulate 4 --repeats 2 --sweep-workers 2,4 -o report.html")
        browser = Browser(self.folder / "profile")
        self.addCleanup(browser.close)
        browser.open(self.folder / "report.html")

        self.assertEqual(browser.value("[document.title, document.querySelector('h1').innerText]"), [f"pagerank on {name}"] * 2)
        self.assertEqual(browser.value("document.scripts.length"), 1)
        self.assertIn("fastest", browser.value("document.querySelector('main > section').innerText"))
        charts = browser.value(CHARTS)
        wanted = {"error-by-time", "error-by-updates", "activity", "timeline-sync", "timeline-async", "traffic", "time-by-workers"}
        self.assertLessEqual(wanted, set(charts))
        for key, chart in charts.items():
            with self.subTest(key):
                self.assertEqual(len(chart["axes"]), 2)
                self.assertGreater(chart["marks"], 0)
                self.assertEqual(chart["cut"], [])
                self.assertIn(name, chart["words"])
                self.assertIn("simulated", chart["words"])
        self.assertRegex(charts["traffic"]["axes"][1], r"^Simulated time \([mµ]?s\)$")
        requests = [event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")]
        self.assertEqual([url for url in requests if not url.startswith("data:")], [(self.folder / "report.html").as_uri()])

        browser.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.folder), eventsEnabled=True)
        browser.value("document.querySelector('#activity button').click()")
        browser.wait_for("Browser.downloadProgress", state="completed")
        saved = ElementTree.parse(self.folder / "activity.svg").getroot()
        self.assertEqual(saved.tag, "{http://www.w3.org/2000/svg}svg")
        self.assertIn(name, "".join(saved.itertext()))
        self.assertEqual(browser.complaints(), [])

        # The same watch does see a broken page.
        broken = self.folder / "broken.html"
        broken.write_text((self.folder / "report.html").read_text().replace('d="M', 'd="Mnan', 1))
        browser.open(broken)
        self.assertNotEqual(browser.complaints(), [])


if __name__ == "__main__":
    if CHROMIUM is None:
        print("skipped: chromium is not installed")
        sys.exit(SKIPPED)
    main()
