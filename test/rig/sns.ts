import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { listen } from "./json-service.ts";

const SUBJECT = /^[!-~][ -~]{0,98}$/;

/** Answers Publish, with SNS's rule for a subject, and adds each message to `published`. */
export function serveSns(published) {
  return listen(
    createServer(async (request, response) => {
      const { TopicArn, Subject, Message } = Object.fromEntries(new URLSearchParams(await text(request)));
      if (!SUBJECT.test(Subject)) {
        return response
          .writeHead(400)
          .end("<ErrorResponse><Error><Code>InvalidParameter</Code></Error></ErrorResponse>");
      }
      published.push({ TopicArn, Subject, Message });
      response.end("<PublishResponse><PublishResult><MessageId>1</MessageId></PublishResult></PublishResponse>");
    }),
  );
}
