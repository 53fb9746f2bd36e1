/** Uses Storm's own queues and connections for what tasks and senders tell each other. */
@NullMarked
package io.evenkeel.bridge.internal.transport;

import org.jspecify.annotations.NullMarked;
