// The routines of cpp/clusters.h.
import type { FindClosest, Unite } from '../cpu/clusters.js';
import type { Addon } from './addon.js';

export function findClosest(addon: Addon): FindClosest {
  const closest = new Int32Array(1);
  return ({ data, rowBase, active, count }, cluster, start) => {
    const description = [data.length, rowBase.length, count, cluster, start];
    addon.run('findClosest', description, [data, rowBase, active, closest]);
    return closest[0];
  };
}

export function unite(addon: Addon): Unite {
  return ({ data, rowBase, active, count, sizes }, method, x, y, merged) => {
    const description = [data.length, rowBase.length, count, method, x, y];
    addon.run('unite', description, [data, rowBase, active, sizes, merged]);
  };
}
