package io.evenkeel.controller.internal.node;

import akka.actor.Address;
import io.evenkeel.protocol.internal.wire.ControllerUrls;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A node, by the host and HTTP port that workers and commands use too. Akka's own port follows from
 * that, so that users have one address a node to know.
 */
public record NodeAddress(String host, int port) {
  static final String SYSTEM = "evenkeel";

  private static final Pattern HOST_AND_PORT = Pattern.compile("(\\[.*]|[^:]*):([^:]*)");
  private static final int OFFSET = 10_000;
  private static final int MAX_PORT = 0xffff;

  public NodeAddress {
    if (port < 0 || port > MAX_PORT) {
      throw new IllegalArgumentException("a port is from 0 to " + MAX_PORT + ", not " + port);
    }
    host = host.contains(":") && !host.startsWith("[") ? "[" + host + "]" : host;
  }

  /**
   * Reads addresses with commas between, each {@code host:port} or a URL.
   *
   * @throws IllegalArgumentException naming the one that is wrong
   */
  public static List<NodeAddress> parse(String addresses) {
    return ControllerUrls.parse(addresses).stream().map(NodeAddress::of).distinct().toList();
  }

  /**
   * Reads {@code host} or {@code host:port}, where an IPv6 address with a port is in brackets.
   *
   * @throws IllegalArgumentException if the port is not one
   */
  public static NodeAddress toBind(String text, int defaultPort) {
    Matcher withPort = HOST_AND_PORT.matcher(text);
    if (!withPort.matches()) {
      return new NodeAddress(text, defaultPort);
    } else if (!withPort.group(2).matches("[1-9]\\d{0,4}")) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an address such as 0.0.0.0 or 0.0.0.0:7420");
    }
    return new NodeAddress(withPort.group(1), Integer.parseInt(withPort.group(2)));
  }

  private static NodeAddress of(URI url) {
    if (url.getPort() < 1) {
      throw new IllegalArgumentException("'" + url.getAuthority() + "' needs a port");
    }
    return new NodeAddress(url.getHost(), url.getPort());
  }

  /** The port on which the nodes talk to each other. */
  public int clusterPort() {
    return port + OFFSET <= MAX_PORT ? port + OFFSET : port - OFFSET;
  }

  /**
   * Whether only this machine can reach it.
   *
   * @throws IllegalArgumentException if the host is unknown
   */
  public boolean loopback() {
    return Arrays.stream(resolve()).allMatch(InetAddress::isLoopbackAddress);
  }

  /** It looks up no name, since the one that others use may be unknown inside a container. */
  boolean wildcard() {
    return host.matches("[0.]+|\\[[0:]+]");
  }

  private InetAddress[] resolve() {
    try {
      if (host.isBlank()) {
        throw new UnknownHostException();
      }
      return InetAddress.getAllByName(host);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("there is no host '" + host + "'", e);
    }
  }

  /** Akka compares hosts as text, so the two usual spellings of loopback must become one. */
  String clusterHost() {
    return host.equalsIgnoreCase("localhost") ? "127.0.0.1" : host;
  }

  Address akka() {
    return new Address("akka", SYSTEM, clusterHost(), clusterPort());
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
