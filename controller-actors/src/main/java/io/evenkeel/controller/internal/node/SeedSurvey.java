package io.evenkeel.controller.internal.node;

import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.HttpsURLConnection;
import org.jspecify.annotations.Nullable;

/**
 * Asks the seeds whether they are in a cluster. The database cannot tell that of a node which is
 * cut off from it, or whose release does not write to {@code evenkeel_member}.
 */
final class SeedSurvey {
  private static final int ANSWER_WITHIN_MILLIS = 2000;
  private static final int LONGEST_ANSWER = 4096;

  /** What is known of a seed. */
  enum Answer {
    SERVING,
    /** It waits to join, or nothing listens on its port. */
    IDLE,
    /** It may be frozen or cut off, and in a cluster. */
    UNKNOWN
  }

  private SeedSurvey() {}

  /** Why this node may not found a cluster, if the seeds give a reason. */
  static Optional<String> objection(NodeSettings settings) {
    Map<NodeAddress, Answer> answers = new LinkedHashMap<>();
    for (NodeAddress seed : settings.seeds()) {
      boolean self = seed.akka().equals(settings.address().akka());
      answers.put(seed, self ? Answer.IDLE : ask(seed, settings.access().tls()));
    }
    return objection(answers);
  }

  /** The answers are in the order of the seeds, whose first breaks a tie. */
  static Optional<String> objection(Map<NodeAddress, Answer> answers) {
    List<NodeAddress> serving = those(answers, Answer.SERVING);
    List<NodeAddress> unknown = those(answers, Answer.UNKNOWN);
    int lead = answers.size() - 2 * unknown.size();
    if (!serving.isEmpty()) {
      return Optional.of("a cluster runs on " + serving + ", and has not let this node in");
    } else if (lead < 0
        || (lead == 0 && answers.values().stream().limit(1).anyMatch(Answer.UNKNOWN::equals))) {
      return Optional.of(unknown + " may be in a cluster, and cannot be reached");
    }
    return Optional.empty();
  }

  private static List<NodeAddress> those(Map<NodeAddress, Answer> answers, Answer wanted) {
    return answers.keySet().stream().filter(seed -> answers.get(seed) == wanted).toList();
  }

  /** Unlike the JDK's newer client, this one tells a refusal from a host that cannot be found. */
  private static Answer ask(NodeAddress seed, @Nullable NodeTls tls) {
    try {
      URI health = URI.create((tls == null ? "http://" : "https://") + seed + "/health");
      HttpURLConnection call = (HttpURLConnection) health.toURL().openConnection(Proxy.NO_PROXY);
      if (tls != null && call instanceof HttpsURLConnection secure) {
        // As on the nodes' own port, the certificate alone vouches for a node. No token is sent.
        secure.setSSLSocketFactory(tls.context().getSocketFactory());
        secure.setHostnameVerifier((host, session) -> true);
      }
      call.setInstanceFollowRedirects(false);
      call.setConnectTimeout(ANSWER_WITHIN_MILLIS);
      call.setReadTimeout(ANSWER_WITHIN_MILLIS);
      try {
        return read(call);
      } finally {
        call.disconnect();
      }
    } catch (ConnectException refused) {
      return Answer.IDLE;
    } catch (IOException e) {
      return Answer.UNKNOWN;
    }
  }

  private static Answer read(HttpURLConnection call) throws IOException {
    if (call.getResponseCode() == HttpURLConnection.HTTP_OK) {
      return Answer.SERVING;
    }
    try (InputStream body = call.getErrorStream()) {
      String said =
          body == null ? "" : new String(body.readNBytes(LONGEST_ANSWER), StandardCharsets.UTF_8);
      if (said.contains("\"degraded\"")) {
        return Answer.SERVING;
      }
      return said.contains("\"joining\"") ? Answer.IDLE : Answer.UNKNOWN;
    }
  }
}
