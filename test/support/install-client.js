import { installClient } from '../../scripts/client/sandbox.js';

// Once, before the workers would each start to.
export default () => void installClient();
