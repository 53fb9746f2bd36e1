package io.evenkeel.sim.internal.replay;

/**
 * What an interval with events was like, however it was routed. Shares are of its load.
 *
 * @param keys how many keys brought load
 * @param newShare that of the keys which the last few intervals had not brought
 * @param surge the most that one key's share rose since the interval before, if not by chance
 * @param surgeFaded whether the surge of the interval before has mostly gone again
 */
public record IntervalProfile(
    long events,
    double load,
    int keys,
    String hottestKey,
    double hottestShare,
    double newShare,
    double surge,
    boolean surgeFaded) {}
