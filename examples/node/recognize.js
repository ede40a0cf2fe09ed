// Recognises a recording with a Phonodex server, from the contract in proto/ alone.
//   npm install
//   node recognize.js ../clips/leeds.wav [HOST:PORT] [CATALOGUE]
const fs = require("node:fs");
const path = require("node:path");
const grpc = require("@grpc/grpc-js");
const protoLoader = require("@grpc/proto-loader");

const [file, address = "127.0.0.1:50051", catalogue = ""] = process.argv.slice(2);

function fail(message) {
  console.error(message);
  process.exit(1);
}

if (!file) fail("usage: node recognize.js AUDIO [HOST:PORT] [CATALOGUE]");

const contract = protoLoader.loadSync(path.join(__dirname, "../../proto/phonodex/v1/phonodex.proto"), {
  enums: String,
  defaults: true,
});
const { PhonodexService } = grpc.loadPackageDefinition(contract).phonodex.v1;
// For a server with TLS, use grpc.credentials.createSsl().
const client = new PhonodexService(address, grpc.credentials.createInsecure());

const metadata = new grpc.Metadata();
if (process.env.PHONODEX_TOKEN) metadata.set("authorization", `Bearer ${process.env.PHONODEX_TOKEN}`);

// The file goes as it is: the server reads its format.
fs.readFile(file, (error, audio) => {
  if (error) fail(error.message);
  const request = { catalogue, audio, fileExtension: path.extname(file), options: { top: 3 } };
  client.recognize(request, metadata, { deadline: Date.now() + 30_000 }, (error, response) => {
    if (error) fail(error.message);
    const { status, phones, matches } = response.result;
    console.log(`${status} [${phones}]`);
    for (const match of matches) console.log(`${match.confidence.toFixed(2)}  ${match.text}  (${match.id})`);
    client.close();
  });
});
