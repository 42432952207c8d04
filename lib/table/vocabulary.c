#include "table/vocabulary.h"

#include "table/units.h"

static const char TIME_NAMES[] = "time,date,timestamp,datetime,date_time,year,index";
static const char CALENDAR_NAMES[] = "quarter,month,week,day,hour,minute,second";
static const char LOOSE_NAMES[] =
    "t,ts,id,idx,record,epoch,frame,step,sample,tick,iteration,elapsed,seconds,secs,millis,years,"
    "yr,dates,times,unixtime,period,zeit,datum,jahr,ds,#,nr,no.,scan,iter,Unnamed: 0";
/* As the first or last word of a longer name. */
static const char TIME_WORDS[] = "time,date,timestamp,datetime,epoch,elapsed";

/* Anywhere in a name; and the words that go with those and add no other meaning. */
static const char CLOCK_WORDS[] =
    "time,date,timestamp,timestamps,datetime,epoch,elapsed,uptime,clock,stamp,ts,utc,unix,unixtime,"
    "posix,seconds,secs,millis,micros,nanos,millisecond,milliseconds,microsecond,microseconds,"
    "nanosecond,nanoseconds,nsecs,nanosec,frame,frames,sample,tick,ticks,index,idx,seq,sequence,"
    "record,scan,iteration,packet,counter,timestep,timecode,doy,jd,mjd";
static const char CLOCK_QUALIFIERS[] =
    "t,s,sec,ms,us,ns,msec,usec,nsec,min,minutes,h,hours,days,number,num,no,nr,id,since,from,start,"
    "boot,reboot,relative,rel,absolute,abs,local,device,host,sensor,gps,video,camera,header,"
    "monotonic,in,of";

/* The last few are what data loggers write under a name. */
static const char UNITS[] =
    "-,s,sec,ms,us,ns,min,h,d,yr,m,mm,cm,km,um,nm,in,ft,g,kg,mg,lb,l,ml,m2,m3,K,C,F,degC,degF,deg,"
    "rad,Pa,hPa,kPa,MPa,bar,mbar,psi,V,mV,kV,A,mA,W,kW,MW,Wh,kWh,MWh,J,kJ,N,Hz,kHz,rpm,bpm,ppm,ppb,"
    "dB,px,kB,MB,GB,mph,USD,EUR,GBP,UTC,unit,units,seconds,meters,metres,liters,litres,degrees,"
    "celsius,kelvin,percent,volts,TS,RN,Avg,Smp";

static struct tvseg_cell first_word(struct tvseg_cell name)
{
    size_t length = 0;
    while (length < name.length && tvseg_is_letter(name.text[length]))
        length++;
    return (struct tvseg_cell){name.text, length};
}

static struct tvseg_cell last_word(struct tvseg_cell name)
{
    size_t start = name.length;
    while (start > 0 && tvseg_is_letter(name.text[start - 1]))
        start--;
    return (struct tvseg_cell){name.text + start, name.length - start};
}

enum tvseg_time_name tvseg_time_name_of(struct tvseg_cell name)
{
    /* A capital T is as often a temperature. */
    if (tvseg_cell_among(name, TIME_NAMES) || tvseg_cell_equal(name, tvseg_cell_of("t")))
        return TVSEG_NAME_TIME;
    if (tvseg_cell_among(name, CALENDAR_NAMES))
        return TVSEG_NAME_CALENDAR;
    bool loose =
        tvseg_cell_among(tvseg_cell_holds(name, "([") ? first_word(name) : name, LOOSE_NAMES) ||
        tvseg_cell_among(first_word(name), TIME_WORDS) ||
        tvseg_cell_among(last_word(name), TIME_WORDS);
    return loose ? TVSEG_NAME_LOOSE : TVSEG_NAME_OTHER;
}

static bool is_capital(char byte)
{
    return byte >= 'A' && byte <= 'Z';
}

/* Removes the next word from a name such as time_ms or timeMs.  Empty after the last. */
static struct tvseg_cell take_word(struct tvseg_cell *name)
{
    const char *at = name->text, *end = at + name->length;
    while (at < end && !tvseg_is_letter(*at) && (unsigned char)*at < 0x80)
        at++;
    const char *start = at;
    while (at < end && (tvseg_is_letter(*at) || (unsigned char)*at >= 0x80) &&
           !(at > start && is_capital(*at) && !is_capital(at[-1])))
        at++;
    *name = (struct tvseg_cell){at, (size_t)(end - at)};
    return (struct tvseg_cell){start, (size_t)(at - start)};
}

enum tvseg_clock_words tvseg_clock_words_in(struct tvseg_cell name)
{
    if (tvseg_cell_among(name, "sub frame,subframe,sub_frame,sub-frame,sub.frame"))
        return TVSEG_SUB_FRAME;
    bool some = false, all = true;
    for (struct tvseg_cell word; (word = take_word(&name)).length > 0;) {
        bool is_clock = tvseg_cell_among(word, CLOCK_WORDS);
        some |= is_clock;
        all &= is_clock || tvseg_cell_among(word, CLOCK_QUALIFIERS);
    }
    return !some ? TVSEG_NO_CLOCK_WORD : all ? TVSEG_ALL_CLOCK_WORDS : TVSEG_SOME_CLOCK_WORD;
}

bool tvseg_names_date(struct tvseg_cell name)
{
    for (struct tvseg_cell word; (word = take_word(&name)).length > 0;)
        if (tvseg_cell_among(word, "date,day,month,period,yyyymm,yearmonth,yyyyddd"))
            return true;
    return false;
}

double tvseg_seconds_named(struct tvseg_cell name)
{
    double seconds = 0;
    for (struct tvseg_cell word; seconds == 0 && (word = take_word(&name)).length > 0;) {
        char lower[sizeof "milliseconds"];
        size_t length = word.length < sizeof lower ? word.length : 0;
        for (size_t i = 0; i < length; i++)
            lower[i] = is_capital(word.text[i]) ? (char)(word.text[i] | ' ') : word.text[i];
        seconds = tvseg_unit_ratio((struct tvseg_cell){lower, length}, tvseg_cell_of("s"));
    }
    return seconds;
}

bool tvseg_is_our_column(struct tvseg_cell name)
{
    return tvseg_cell_among(name, "series,segment,state,label") ||
           memmem(name.text, name.length, "_lag", 4);
}

bool tvseg_is_unit(struct tvseg_cell cell)
{
    const size_t longest_symbol = 8; /* kg/m^3, in bytes */
    if (cell.length == 0 || tvseg_is_digit(cell.text[0]) || cell.text[0] == '#' ||
        tvseg_cell_among(cell, "N/A"))
        return false;
    return cell.text[0] == '(' || cell.text[0] == '[' || tvseg_cell_among(cell, UNITS) ||
           (cell.length <= longest_symbol && tvseg_cell_holds(cell, "/%^")) ||
           tvseg_cell_drop_prefix(&cell, "°") || tvseg_cell_drop_prefix(&cell, "µ") ||
           tvseg_cell_drop_prefix(&cell, "yyyy") || tvseg_cell_drop_prefix(&cell, "YYYY");
}

bool tvseg_is_total(struct tvseg_cell cell)
{
    tvseg_cell_drop_suffix(&cell, ":");
    return tvseg_cell_among(cell, "total,totals,grand total,sum,summe,gesamt");
}

bool tvseg_is_statistic(struct tvseg_cell cell)
{
    tvseg_cell_drop_suffix(&cell, ":");
    return tvseg_is_total(cell) ||
           tvseg_cell_among(cell,
                            "average,avg,mean,median,min,minimum,max,maximum,std,stdev,count");
}
