/** What an error from Redis means: whether waiting can mend it, and what the user can do if not. */

export interface Diagnosis {
  /** What is wrong, as words that follow "Redis at <address>". */
  readonly fault: string;
  readonly remedy: string;
  /** Set if the address or the server's settings are at fault, so that a retry cannot help. */
  readonly isFinal?: boolean;
}

/** The rules of an access control list that let a user run a farm. */
const RIGHTS = '~surflet:* &surflet:* +@all -@dangerous';

export const CLUSTER: Diagnosis = {
  fault: 'is in cluster mode',
  remedy: 'A farm needs a single server. Start one with "cluster-enabled no".',
  isFinal: true,
};

const FULL = /\bOOM command not allowed/;
const REPLICA = /\b(READONLY|MASTERDOWN)\b/;
const DENIED = /\bNOPERM\b|user executing the script can't|ACL failure in script/;

/** Some patterns are not anchored, because Redis wraps the error of a command that a script called. */
const DIAGNOSES: readonly (readonly [RegExp, Diagnosis])[] = [
  [/^(MOVED|ASK|CROSSSLOT|CLUSTERDOWN)\b|not allowed in cluster mode/, CLUSTER],
  [
    /^(WRONGPASS|NOAUTH|DENIED|ERR (invalid password|(invalid )?DB index))/,
    { fault: 'refused the connection', remedy: 'Check the password, user and database in its address.', isFinal: true },
  ],
  [DENIED, { fault: 'denied a command or a key', remedy: `Give its user the rights "${RIGHTS}".`, isFinal: true }],
  [
    /unknown (Redis )?command/i,
    { fault: 'lacks a command', remedy: 'Use a server on which it is not renamed or turned off.', isFinal: true },
  ],
  [
    /ALERT_CERTIFICATE_REQUIRED/,
    { fault: 'asks for a client certificate', remedy: 'Set its tls-auth-clients to no.', isFinal: true },
  ],
  [
    /^\w*(CERT|SELF_SIGNED|UNABLE_TO_VERIFY)/,
    {
      fault: 'has a certificate that is not trusted',
      remedy: "Name its authority's in NODE_EXTRA_CA_CERTS.",
      isFinal: true,
    },
  ],
  [REPLICA, { fault: 'is a read-only replica', remedy: 'Give the address of its primary.' }],
  [FULL, { fault: 'is out of memory', remedy: 'Raise its maxmemory, or remove other data from it.' }],
  [/max number of clients/, { fault: 'has too many clients', remedy: 'Raise its maxclients.' }],
  [/\bMISCONF\b/, { fault: 'cannot save to its disk', remedy: 'Mend that, or turn saving off, as a farm needs none.' }],
];

const UNKNOWN: Diagnosis = { fault: 'failed', remedy: "Look in the server's log for the cause." };

export function diagnose({ message, code }: NodeJS.ErrnoException): Diagnosis {
  return DIAGNOSES.find(([pattern]) => pattern.test(message) || pattern.test(`${code}`))?.[1] ?? UNKNOWN;
}

/** Whether the connection broke, so that Redis gave no answer at all. */
export const isDisconnection = ({ message, code }: NodeJS.ErrnoException): boolean =>
  /^E[A-Z_]+$/.test(`${code}`) ||
  /Connection is closed|Stream isn't writeable|max retries per request|Socket timeout|Command (timed out|aborted)/.test(
    message,
  );

export const isDenial = ({ message }: Error): boolean => DENIED.test(message);
export const isFull = ({ message }: Error): boolean => FULL.test(message);
export const isReplica = ({ message }: Error): boolean => REPLICA.test(message);
/** Redis answers so while it reads its data after a restart, which can take minutes. */
export const isLoading = ({ message }: Error): boolean => message.startsWith('LOADING');

/** Redis's own words, without the arguments that it echoes, which may hold the password. */
export const wordsOf = ({ message }: Error): string =>
  message.replace(/,? with args beginning with.*| script: [\da-f]{40}.*/s, '').replace(/\.?\s*$/, '');
