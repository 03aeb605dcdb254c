import json
import os
import re
import shutil
import subprocess

import pytest

from legdiff_verify.report import verify

BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]
# The report allows no script, so a second page holds it in frames of two widths and measures it.
PROBE = """<!DOCTYPE html><meta charset="utf-8"><pre id="found"></pre><script>
const report = %s, found = [];
for (const width of [360, 1200]) {
  const frame = Object.assign(document.createElement("iframe"), {width, srcdoc: report});
  frame.onload = () => {
    const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)];
    const top = node => node.getBoundingClientRect().top;
    found.push({
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      images: all("img").map(image => image.naturalWidth > 0),
      fractions: all(".formula mfrac").filter(node => node.checkVisibility())
        .map(node => top(node.children[0]) < top(node.children[1])),
      first: all("h2")[0].textContent,
    });
    document.getElementById("found").textContent = JSON.stringify(found);
  };
  document.body.append(frame);
}
</script>"""


@pytest.mark.skipif(BROWSER is None, reason="Chromium is not on PATH")
def test_the_page_is_drawn_whole_on_narrow_and_wide_screens(tmp_path):
    verify("table-2", "lower-bound-in-c", "cross-size-gamma-1", out=tmp_path)
    report = json.dumps((tmp_path / "verification.html").read_text("utf-8")).replace("<", r"\u003c")
    probe = tmp_path / "probe.html"
    probe.write_text(PROBE % report)
    shown = subprocess.run(
        [BROWSER, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", probe.as_uri()],
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        check=True,
    )
    narrow, wide = json.loads(re.search('<pre id="found">(.*?)</pre>', shown.stdout)[1])
    for view in (narrow, wide):
        assert (view["first"], view["overflow"]) == ("Findings", 0)
        assert set(view["images"]) == set(view["fractions"]) == {True}
