/** Storm's own mechanics: queues, back pressure and acking. Nothing here knows the protocol. */
package io.evenkeel.sim.internal.storm;
