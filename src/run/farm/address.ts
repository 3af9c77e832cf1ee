/** Parses the URL of Redis. The password is kept out of the text that messages show. */
import { InputError } from '../../support/input-error.js';
import { optionName } from '../../support/option-names.js';

const URL_VARIABLE = 'SURFLET_REDIS_URL';
const DEFAULT_PORT = 6379;
/** The password runs to the last @, so one with a / or # in it needs no escaping. */
const REDIS_URL = /^(rediss?):\/\/(?:([^:]*)(?::(.*))?@)?(\[[\da-f:.]+\]|[^\s:/@?#]+)(?::(\d{1,5}))?(?:\/(\d*))?$/is;

export interface Address {
  /** The server and its database, for messages. */
  readonly shown: string;
  /** The whole address for a user to copy, with the word PASSWORD in place of any password. */
  readonly template: string;
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly isSecure: boolean;
  readonly username?: string;
  readonly password?: string;
}

function unescaped(text: string | undefined): string | undefined {
  try {
    return text ? decodeURIComponent(text) : undefined;
  } catch {
    return text;
  }
}

/** The default `url` comes from the environment, where other users of the machine cannot see it. */
export function addressOf(url: string | undefined = process.env[URL_VARIABLE] || process.env.REDIS_URL): Address {
  if (!url)
    throw new InputError(`no Redis is named. Give ${optionName('redis')} redis://host:6379, or set ${URL_VARIABLE}.`);
  const [, scheme, first, second, host, port = `${DEFAULT_PORT}`, db] = REDIS_URL.exec(url.trim()) ?? [];
  if (!scheme || Number(port) < 1 || Number(port) > 65_535) {
    throw new InputError(
      'the address of Redis is not valid. Write it as redis://host:6379 or rediss://:password@host:6380/0, after the scenes.',
    );
  }
  // With no colon, what comes before the @ is the password, as for redis-cli.
  const username = second === undefined ? undefined : unescaped(first);
  const password = unescaped(second ?? first);
  const place = `${host}:${port}${Number(db) > 0 ? `/${Number(db)}` : ''}`;
  const login = username || password ? `${encodeURIComponent(username ?? '')}:${password ? 'PASSWORD' : ''}@` : '';
  return {
    shown: `${scheme.toLowerCase()}://${place}`,
    template: `${scheme.toLowerCase()}://${login}${place}`,
    host: host.replace(/^\[|\]$/g, ''),
    port: Number(port),
    db: Number(db ?? 0),
    isSecure: scheme.toLowerCase() === 'rediss',
    username,
    password,
  };
}
