// Brings a panel's elements into line with new HTML, keeping focus, scroll, open groups and half-typed text.
const template = document.createElement("template");

export function morph(panel, html, { force = false } = {}) {
  if (panel.html === html && !force) return;
  panel.html = template.innerHTML = html;
  morphChildren(panel, template.content);
}

const idOf = (node) => node.getAttribute?.("id") ?? null;
const matches = (old, fresh) => old.nodeName === fresh.nodeName && idOf(old) === idOf(fresh);

function morphChildren(parent, source) {
  let old = parent.firstChild;
  for (const fresh of [...source.childNodes]) {
    let found = old;
    if (idOf(fresh)) while (found && !matches(found, fresh)) found = found.nextSibling;
    if (!found || !matches(found, fresh)) {
      parent.insertBefore(fresh, old);
      continue;
    }
    while (old !== found) old = drop(old);
    morphNode(found, fresh);
    old = found.nextSibling;
  }
  while (old) old = drop(old);
}

function drop(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function morphNode(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  if (fresh.hasAttribute("data-keep") || old.held) return;
  const value = fresh.value;
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  const typed = old.typing && old.type !== "range" ? old.value : undefined;
  morphChildren(old, fresh);
  // A box in a form has not been sent yet; any other reports each change at once.
  if (old.type === "checkbox") old.checked = old.form && old.name ? old.checked : fresh.checked;
  else if (old.matches("input:not([type=file]), select, textarea") && old.value !== (typed ?? value)) {
    old.value = typed ?? value;
  }
}
