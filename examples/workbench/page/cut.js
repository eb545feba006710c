// Heights at which to cut a tree whose links rise, as those of all the offered methods do.

const linkHeight = ({ data }, link) => data[4 * link + 2];

export const rootHeight = (linkage) => linkHeight(linkage, linkage.shape[0] - 1);

/** A height that leaves `count` clusters, or fewer where links tie. */
export function heightFor(linkage, count) {
  const [links] = linkage.shape;
  if (count > links) {
    return 0;
  }
  const below = linkHeight(linkage, links - count);
  return count === 1 ? below : (below + linkHeight(linkage, links - count + 1)) / 2;
}

/** Reports the height under the pointer while it presses on, or drags from, the tree of the rows. */
export function followPointer(figure, onHeight) {
  function report({ clientX }) {
    const frame = figure.querySelector('.row-tree .frame');
    const { right, width } = frame.getBoundingClientRect();
    const fraction = Math.min(Math.max((right - clientX) / width, 0), 1);
    onHeight(fraction * frame.dataset.maxHeight);
  }
  figure.addEventListener('pointerdown', (event) => {
    if (event.button === 0 && event.target.matches('.row-tree .frame')) {
      // The figure holds the pointer, since every move replaces the plot inside it.
      figure.setPointerCapture(event.pointerId);
      event.preventDefault();
      report(event);
    }
  });
  figure.addEventListener('pointermove', (event) => {
    if (figure.hasPointerCapture(event.pointerId)) {
      report(event);
    }
  });
}
