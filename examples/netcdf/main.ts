// tsmpi run -n 4 examples/netcdf/main.ts climate.nc && ncdump -h climate.nc
//
// Each rank holds a band of longitudes. Its cells keep two doubles together, and the file has each quantity by itself.
import { Datatype, init } from 'tsmpi';
import { shareOf } from '../share.js';
import { NetcdfWriter } from './writer.js';

const { world } = await init();
const [path = 'climate.nc'] = process.argv.slice(2);

const LATITUDES = 19;
const LONGITUDES = 35;
const { first, count } = shareOf(LONGITUDES, world.size, world.rank);

const latitudes = Float64Array.from({ length: LATITUDES }, (_, y) => 10 * y - 90);
const longitudes = Int32Array.from({ length: count }, (_, x) => 10 * (first + x));
const cells = Float64Array.from(
  [...latitudes].flatMap((lat) =>
    [...longitudes].flatMap((lon) => [300 - Math.abs(lat) / 2 + lon / 40, (lat * lon) / 10]),
  ),
);

const writer = new NetcdfWriter(world, path, {
  attributes: { title: 'A made-up climate' },
  dimensions: { lat: LATITUDES, lon: LONGITUDES },
  variables: {
    lat: { type: 'double', dimensions: ['lat'], attributes: { units: 'degrees_north' } },
    lon: { type: 'int', dimensions: ['lon'], attributes: { units: 'degrees_east' } },
    height: { type: 'short', dimensions: ['lat', 'lon'], attributes: { units: 'm' } },
    temperature: { type: 'float', dimensions: ['lat', 'lon'], attributes: { units: 'K' } },
  },
});

// All ranks have the latitudes, so only one writes them.
const own = world.rank === 0 ? LATITUDES : 0;
writer.put('lat', [0], [own], { data: latitudes, type: Datatype.contiguous(own, Datatype.FLOAT64) });
writer.put('lon', [first], [count], { data: longitudes, type: Datatype.contiguous(count, Datatype.INT32) });

const everySecond = Datatype.vector(LATITUDES * count, 1, 2, Datatype.FLOAT64);
writer.put('temperature', [0, first], [LATITUDES, count], { data: cells, type: everySecond });
writer.put('height', [0, first], [LATITUDES, count], { data: cells.subarray(1), type: everySecond });
writer.close();

if (world.rank === 0) console.log(`Wrote ${LATITUDES} × ${LONGITUDES} cells to ${path}`);
