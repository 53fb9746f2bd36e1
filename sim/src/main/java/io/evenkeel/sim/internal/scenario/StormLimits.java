package io.evenkeel.sim.internal.scenario;

/**
 * What bounds the flow of tuples. A bandwidth is in bytes a second. For it, the cost and max
 * pending, 0 means no limit.
 *
 * @param costMicros how long a task takes for a tuple
 * @param latencyMillis a tuple's way takes less than this, once its link is free
 * @param queueSize of each executor's receive queue
 * @param transferSize of each worker's queue to the other workers
 */
public record StormLimits(
    long costMicros,
    long latencyMillis,
    int workerBandwidth,
    int controllerBandwidth,
    int queueSize,
    int transferSize,
    boolean acking,
    int maxPending,
    long messageTimeoutMillis) {}
