/** What a bundler for the browser gets for `surflet`. It cannot find this module, so its one error says what to do. */
require('surflet runs only in Node. In a browser, import "surflet/noise"');
