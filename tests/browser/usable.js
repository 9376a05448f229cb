// What on this page is too faint, too small to tap, or too wide. Contrast is that of WCAG 2.
() => {
  const canvas = new OffscreenCanvas(1, 1).getContext("2d", {willReadFrequently: true});
  const paint = (colour, opacity = 1) => {
    canvas.globalAlpha = opacity;
    canvas.fillStyle = colour;
    canvas.fillRect(0, 0, 1, 1);
  };
  const luminance = () => {
    const [r, g, b] = [...canvas.getImageData(0, 0, 1, 1).data]
      .map(v => v / 255).map(v => v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b;
  };
  const contrast = (element, colour) => {
    const styles = [];
    for (let one = element; one; one = one.parentElement) styles.unshift(getComputedStyle(one));
    paint("white");
    // A slider's value floats above its thumb, which alone clips its background.
    styles.filter(style => style.backgroundClip !== "padding-box").forEach(style => paint(style.backgroundColor));
    const behind = luminance() + 0.05;
    paint(colour, styles.reduce((opacity, style) => opacity * style.opacity, 1));
    const ratio = (luminance() + 0.05) / behind;
    return Math.max(ratio, 1 / ratio);
  };
  const isShown = element => {
    const box = element.getBoundingClientRect();
    return element.checkVisibility({opacityProperty: true, visibilityProperty: true})
      && box.width > 2 && box.height > 2 && box.right > 0 && !element.closest(":disabled, canvas");
  };
  const name = element => (element.textContent || element.ariaLabel || element.outerHTML).slice(0, 60);
  const faults = new Set(), root = document.querySelector(".stApp") ?? document.body;

  for (const element of root.querySelectorAll("*")) {
    const hasText = [...element.childNodes].some(node => node.nodeType === 3 && /\w/.test(node.data));
    if (!(hasText || element.placeholder) || !isShown(element)) continue;
    const style = getComputedStyle(element, element.placeholder && !element.value ? "::placeholder" : null);
    const ratio = contrast(element, element instanceof SVGElement ? style.fill : style.color);
    if (ratio < 4.5) faults.add(`contrast ${ratio.toFixed(1)}: ${name(element)}`);
  }
  const targets = "button, summary, a[href], input:not([type=file], [type=checkbox], [type=radio], [tabindex='-1']), label:has([type=checkbox], [type=radio])";
  for (const element of root.querySelectorAll(targets)) {
    const target = element.type === "range" ? element.parentElement.parentElement : element;
    if (!isShown(target) || target.closest(".deck-tooltip, .mapboxgl-ctrl-attrib, .maplibregl-ctrl-attrib")) continue;
    const {width, height} = target.getBoundingClientRect();
    if (Math.min(width, height) < 43.9) faults.add(`size ${width.toFixed()}×${height.toFixed()}: ${name(element)}`);
  }
  for (const part of [document.documentElement, document.querySelector("[data-testid=stMain], main")]) {
    if (part.scrollWidth > part.clientWidth) faults.add(`scrolls sideways to ${part.scrollWidth}`);
  }
  return [...faults];
}
