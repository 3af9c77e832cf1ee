/** The farm's packages. The build bundles them into this file, which spares an installation 17 MB that it never loads. */
export { Queue, Worker } from 'bullmq';
export { Redis } from 'ioredis';
