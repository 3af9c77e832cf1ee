/** Stops zod from trying `new Function`, which the page's policy forbids. It must be imported before any schema is. */
import * as z from 'zod';

z.config({ jitless: true });
