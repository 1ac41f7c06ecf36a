import { show } from "../../errors/catalogue";
import type { DistArray } from "../../model/array";
import { checkLoad, layOut } from "../arrays";
import type { Layout } from "../arrays";
import { checkPath } from "../files";
import { fileCall } from "../together";
import { deal, deliver } from "./deal";
import { CSV_OPTIONS, checkCsvOptions } from "./options";
import type { CsvOptions } from "./options";
import { readTable } from "./table";

export function loadCsv(path: string | URL, layout: Layout, options: CsvOptions = {}): DistArray {
  const file = checkPath("loadCsv()", path);
  const dtype = checkLoad("loadCsv()", layout, options, CSV_OPTIONS);
  checkCsvOptions(options);
  const call = fileCall("loadCsv", show(file), dtype);
  const dealt = deal(call, dtype, readTable(file, dtype, options));
  const array = layOut(call, file, [dealt.cells / dealt.columns.width, dealt.columns.count], layout, options);
  deliver(call, dealt, array);
  return array;
}
