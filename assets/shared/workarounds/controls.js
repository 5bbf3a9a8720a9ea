// Mends the markup of Dash's own controls for screen readers.

{
  const all = (name) => document.getElementsByClassName(name);

  function mend() {
    // Dash wraps real radio buttons and checkboxes in a listbox's roles, which hide them and their states.
    for (const node of [...all("dash-options-list"), ...all("dash-options-list-option")]) {
      node.removeAttribute("role");
      node.removeAttribute("aria-selected");
    }
    // A dropdown's tab stop is a field that screen readers cannot see. controls.css removes it.
    for (const button of all("dash-dropdown")) button.tabIndex = 0;
    for (const list of all("dash-dropdown-content")) list.ariaLabel = "Choices";
  }

  new MutationObserver(mend).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ["aria-selected"],
  });
}
