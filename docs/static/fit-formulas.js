// MathJax 3 breaks no lines, so a formula that is wider than its column is set smaller.
// One that would need less than half its size keeps that half, and scrolls.
function fitFormulas() {
  for (const formula of document.querySelectorAll(".math:has(mjx-math)")) {
    formula.style.fontSize = "";
    const room = formula.parentElement.closest("p, li, dd, div").clientWidth;
    const width = formula.querySelector("mjx-math").getBoundingClientRect().width;
    if (width > room) {
      formula.style.fontSize = `${Math.max(50, Math.floor((98 * room) / width))}%`;
    }
  }
}

addEventListener("load", () => window.MathJax?.startup?.promise.then(fitFormulas));
addEventListener("resize", fitFormulas);
