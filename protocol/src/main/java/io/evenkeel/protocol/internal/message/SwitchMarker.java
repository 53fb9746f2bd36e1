package io.evenkeel.protocol.internal.message;

/**
 * Follows a sender's last tuple under an old routing down the data path.
 *
 * @param attempt the sender now routes by the outcome of this attempt and all before it
 */
public record SwitchMarker(long attempt, int sender) {}
